// Fields that are updated in place, so that an answer never takes away the cursor or what is typed.

import { element } from "./dom.js";
import { change } from "./state.js";

const spelt = (choice) => ({ "\t": "tab", " ": "space" })[choice] ?? choice;

// Gives `parent` a child for each item, keeping those that it has. `make` returns one with `update`.
export function reconcile(parent, items, keyOf, make) {
  const present = new Map([...parent.children].map((child) => [child.key, child]));
  const wanted = items.map((item) => {
    const child = present.get(keyOf(item)) ?? Object.assign(make(item), { key: keyOf(item) });
    child.update(item);
    return child;
  });
  for (const child of present.values()) if (!wanted.includes(child)) child.remove();
  wanted.forEach((child, i) => {
    if (parent.children[i] !== child) parent.insertBefore(child, parent.children[i] ?? null);
  });
}

export function drawFields(parent, fields, isShown) {
  const marked = fields.map((field) => ({ ...field, shown: isShown(field) }));
  reconcile(parent, marked, (field) => JSON.stringify(field.place), makeField);
}

// A button that shows the fields that are seldom needed.
export function moreButton(owner) {
  const button = element("button", { className: "link" }, "more");
  button.onclick = () => {
    button.textContent = owner.classList.toggle("open") ? "fewer" : "more";
  };
  return button;
}

function makeField({ place, choices, label, unit, hint }) {
  const name = place.join(".");
  const input = element(choices.length ? "select" : "input", { name, spellcheck: false });
  const remark = element("small");
  const node = element(
    "label",
    { className: "field", title: [name, hint, unit && `A bare number is in ${unit}`].filter(Boolean).join("\n") },
    element("span", {}, label, unit && element("i", {}, ` (${unit})`)),
    input,
    remark,
  );
  node.dataset.hint = hint;
  let unsent = 0, isTyping = false;
  input.oninput = () => (isTyping = true);
  input.onblur = () => (isTyping = false);
  input.onchange = async () => {
    isTyping = false;
    unsent++;
    await change("set_setting", { place, text: input.value });
    unsent--;
    node.update(node.field);
  };
  node.update = (field) => {
    node.field = field;
    if (!unsent && !isTyping) show(input, field);
    node.classList.toggle("seldom", !field.shown);
    node.classList.toggle("unfilled", field.unfilled);
    input.ariaInvalid = String(Boolean(field.mistake) && !field.unfilled);
    const overridden = field.overridden ? `runs.csv sets it for ${field.overridden} of the runs.` : "";
    remark.textContent = field.unfilled ? field.hint : field.mistake || overridden;
  };
  return node;
}

function show(input, field) {
  if (!field.choices.length) {
    input.placeholder = field.unfilled ? "fill in" : field.default;
    if (input.value !== field.text) input.value = field.text;
    return;
  }
  const none = field.place.at(-1) === "shape" ? "no body" : field.default ? `default: ${field.default}` : "not stated";
  const options = [["", none], ...field.choices.map((choice) => [choice, field.names?.[choice] ?? spelt(choice)])];
  const value = field.unfilled ? "?" : field.text;
  if (!options.some(([own]) => own === value)) options.unshift([value, field.text || "choose…"]);
  setOptions(input, options, value);
}

// Leaves an open list alone unless its options have changed.
export function setOptions(select, options, value) {
  const listed = JSON.stringify(options);
  if (select.listed !== listed) select.replaceChildren(...options.map(([own, text]) => new Option(text, own)));
  select.listed = listed;
  if (select.value !== value) select.value = value;
}
