// The header, and moving between the three steps.

import { $, notes } from "./dom.js";
import { drawReview } from "./review.js";
import { drawSave } from "./save.js";
import { drawSetup } from "./setup.js";
import { change, onOverview, refresh, state, updateOverview, warn, working } from "./state.js";

const STEPS = {
  setup: [$("setup"), drawSetup],
  review: [$("review"), drawReview],
  save: [$("save-step"), drawSave],
};

function goTo(step) {
  for (const [name, [panel]] of Object.entries(STEPS)) {
    panel.hidden = name !== step;
    $(`to-${name}`).ariaCurrent = name === step ? "step" : null;
  }
  Object.assign(state, { step, draw: STEPS[step][1] });
  return refresh();
}

onOverview(({ title, simulated, mistakes, warnings, saved, can_undo }) => {
  $("warnings").replaceChildren(...notes(warnings, "problem"));
  $("title").textContent = title;
  document.title = `${saved ? "" : "• "}${title} – flumeforce`;
  $("simulated").hidden &&= !simulated;
  Object.assign($("mistakes"), { hidden: !mistakes, textContent: mistakes, title: "Still to mend" });
  $("to-review").disabled = mistakes > 0;
  $("saved").textContent = saved ? "All saved" : "Not saved";
  $("save").disabled = saved;
  $("undo").disabled = !can_undo;
  if (mistakes && state.step === "review") goTo("setup");
});

for (const step of Object.keys(STEPS)) $(`to-${step}`).onclick = () => goTo(step);
$("undo").onclick = () => change("undo");
$("save").onclick = () => change("save");
$("reload").onclick = $("alert-reload").onclick = () => change("reload");
$("alert-close").onclick = () => warn("");

addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "s") {
    event.preventDefault();
    document.activeElement.blur(); // which sends what is being typed
    change("save");
  }
});
addEventListener("beforeunload", (event) => {
  if (state.overview?.can_undo && !state.overview.saved) event.preventDefault();
});

working(async () => {
  await updateOverview();
  await goTo(state.overview.mistakes ? "setup" : "review");
});
