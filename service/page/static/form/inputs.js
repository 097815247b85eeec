// What a form holds, in words, for a report.

import { exact, percentage } from "../format.js";
import { get } from "../pointer.js";
import { typedUnit, unitOf } from "../units.js";
import { chosenIn, givenIn, timingText, unitText } from "./controls.js";
import { applies, fieldsIn } from "./fields.js";
import { hoursText } from "./hours.js";
import { PERCENT } from "./numbers.js";

/** Each field that applies and has something to say, with its `text`. */
export const inputsOf = (sections, values) =>
  fieldsIn(
    sections.filter((section) => !section.isUnreported && applies(section, values)),
    values,
  )
    .filter((field) => !field.isUnreported && applies(field, values))
    .map((field) => ({ field, text: textOf(field, values) }))
    .filter(({ text }) => text);

/** A field's value with its unit, or nothing if it is empty. */
export function textOf(field, values) {
  const value = get(values, field.pointer);
  const isSaidEmpty = field.kind === "hours" || (field.kind === "choice" && field.isUsual);
  if (value === undefined && !isSaidEmpty) return field.assumed ?? "";
  return TEXTS[field.kind](value, field, values);
}

function amount(value, field, values) {
  if (!Number.isFinite(value)) return String(value);
  if (field.codec === PERCENT) return percentage(value);
  const unit = field.units && typedUnit(field, values);
  const parts = [exact(value), unit ? unitText(field, unit) : field.unit, field.unitNotes?.[unit]];
  return parts.filter(Boolean).join(" ");
}

const TEXTS = {
  number: amount,
  numbers: (list, field, values) => list.map((each) => amount(each, field, values)).join("; "),
  text: String,
  choice: (_, field, values) => field.options[chosenIn(field, values)],
  radios: (value, field, values) => field.options[value]?.(values),
  flag: (value) => value && "Yes",
  range: ({ min, max }) => (min ?? max) !== undefined && `${min ?? "any"} to ${max ?? "any"}`,
  hours: hoursText,
  axis: () => "",
  timing(block, field, values) {
    const given = givenIn(field, values);
    const unit = timingText(given, unitOf(values, field.block));
    return Number.isFinite(block[given]) && `${exact(block[given])} ${unit}`;
  },
};
