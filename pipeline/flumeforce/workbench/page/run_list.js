// The runs, with those that need attention first.

import { $, element, tag } from "./dom.js";
import { naturally, shownRuns } from "./filter.js";
import { reconcile } from "./form.js";

const urgency = (run) => (run.failed ? 0 : run.flags?.length ? 1 : 2);
let order = [], listed = [], isHeld = false;

// Once the user is at work on the sorted list, no run jumps from under the cursor.
export function holdOrder(runs) {
  isHeld ||= !runs.some((run) => run.pending);
}

export function sortAgain() {
  isHeld = false;
}

export const neighbour = (name, step) => listed[listed.indexOf(name) + step];

// Returns the first run's name.
export function drawRunList(runs, current, onPick) {
  const byName = new Map(runs.map((run) => [run.name, run]));
  if (!isHeld || order.length !== runs.length || !order.every((name) => byName.has(name))) {
    const rank = (run) => (run.excluded ? 3 : urgency(run));
    order = [...runs].sort((a, b) => rank(a) - rank(b) || naturally(a.name, b.name)).map((run) => run.name);
  }
  const shown = new Set(shownRuns().map((run) => run.name));
  listed = order.filter((name) => shown.has(name));
  const items = listed.map((name) => ({ ...byName.get(name), isCurrent: name === current }));
  reconcile($("runs"), items, (run) => run.name, (run) => makeItem(run.name, onPick));
  const pending = runs.filter((run) => run.pending).length;
  const flagged = runs.filter((run) => !run.excluded && urgency(run) < 2).length;
  $("list-head").textContent = pending ? `Reducing: ${runs.length - pending} of ${runs.length}` : `${flagged} of ${runs.length} to look at`;
  return order[0];
}

function makeItem(name, onPick) {
  const item = element("div", { role: "option", onclick: () => onPick(name) }), marks = element("div");
  item.append(element("b", {}, name), marks);
  item.update = (run) => {
    if (run.isCurrent && item.ariaSelected !== "true") queueMicrotask(() => item.scrollIntoView({ block: "nearest" }));
    item.ariaSelected = String(run.isCurrent);
    item.className = run.excluded ? "excluded" : run.pending ? "pending" : "";
    const [worst, ...others] = run.flags ?? [];
    const flags = run.failed ? [tag("failed", "failed")] : [worst, others.length && `+${others.length}`].filter(Boolean).map((text) => tag(text));
    item.title = run.excluded || (run.flags ?? []).join(", ");
    marks.replaceChildren(...(run.excluded ? [tag("excluded", "quiet")] : flags));
  };
  return item;
}
