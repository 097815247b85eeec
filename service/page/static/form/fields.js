// Describing a field of the form: its kind, its pointer into the scenario, its label and the rest.
//
// `label` is read beside the field, and `name` stands for it elsewhere. `blank` says what an empty
// field means. In `unit`, {time} is the fleet's unit of time, and {repair} is that block's.
// `before` and `after` keep the rest of the scenario in step with an edit. `doubt` queries a value
// that is allowed, but probably not what was meant.

import { HOURS, exact, percentage, shift } from "../format.js";

const field = (kind) => (pointer, label, more) => ({ kind, pointer, label, name: label, ...more });

export const number = field("number");
export const percent = field("percent");
export const numbers = field("numbers");
export const text = field("text");
export const choice = field("choice");
export const flag = field("flag");
export const range = field("range");
export const timing = field("timing");
export const axis = field("axis");
export const rows = field("rows");

export const price = (key, label, name, unit = "per {time}") =>
  number(`/costs/${key}`, label, { name: `Price of ${name}`, unit, blank: "0" });

/** A chance to reach. One of 1% or less was probably typed as a fraction. */
export const target = (pointer, label, more) => percent(pointer, label, { doubt, ...more });

function doubt(share) {
  if (!(Number.isFinite(share) && share > 0 && share <= 0.01)) return null;
  const meant = share < 0.01 ? exact(shift(share, 4)) : "99";
  return `Is ${percentage(share)} what you meant? For ${meant}%, type ${meant}.`;
}

export const UNITS = Object.fromEntries(Object.keys(HOURS).map((unit) => [unit, unit]));
