// The two fields in which a window is typed.

import { $ } from "./dom.js";
import { warn } from "./state.js";

const fields = [$("window-start"), $("window-end")];
let typing = null;

// A field of type "number" would drop a decimal comma, and make 85 of 8,5.
const timeIn = ({ value }) => (value.trim() ? Number(value.replace(",", ".")) : NaN);

// The answer for one end never takes away what is being typed in the other.
export function showEnds(ends) {
  fields.forEach((field, i) => {
    if (field !== typing) field.value = ends?.[i] ?? "";
  });
}

export function onTypedEnds(send) {
  fields.forEach((field, i) => {
    field.oninput = () => (typing = field);
    field.onblur = () => (typing = null);
    field.onkeydown = ({ key }) => {
      if (key === "Enter") field.blur(); // which sends it, and frees the keys for the runs
    };
    field.onchange = () => {
      const ends = fields.map(timeIn);
      typing = null;
      if (ends.every(Number.isFinite) && ends[0] < ends[1]) return send(ends);
      const isTime = Number.isFinite(ends[i]), wanted = isTime ? fields[1 - i] : field;
      warn(`The window is not changed yet. ${isTime ? "Type its other end too, so that it starts before it ends." : "Type a time in seconds, such as 12.5."}`);
      setTimeout(() => wanted.select());
    };
  });
}
