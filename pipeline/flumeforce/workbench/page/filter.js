// Which runs are shown, and in what order. The table and the review share one filter.

import { state } from "./state.js";

export const naturally = new Intl.Collator(undefined, { numeric: true }).compare; // run2 before run10
const boxes = [...document.querySelectorAll(".filter")], listeners = [];

export const onFilter = (listener) => listeners.push(listener);
export const marksOf = (run) => [run.excluded && "excluded", run.failed && "failed", ...(run.flags ?? [])].filter(Boolean);

// Those that have every word of the filter in their name, labels or flags.
export function shownRuns() {
  const words = boxes[0].value.toLowerCase().split(/\s+/);
  return state.overview.runs.filter((run) => {
    const text = [run.name, ...run.labels, ...marksOf(run)].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

for (const box of boxes) {
  box.oninput = () => {
    for (const other of boxes) if (other !== box) other.value = box.value;
    listeners.forEach((listener) => listener());
  };
}
