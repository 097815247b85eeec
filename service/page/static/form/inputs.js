// What a form holds, in words, for a report.

import { count, exact, percentage } from "../format.js";
import { originOf } from "../origins.js";
import { get } from "../pointer.js";
import { typedUnit } from "../units.js";
import { chosenIn, givenIn, timingText, timingUnit, unitText } from "./controls.js";
import { applies, fieldsIn } from "./fields.js";
import { hoursText } from "./hours.js";
import { PERCENT } from "./numbers.js";

/** Each field that applies and has something to say, with its `text` and its `origin`. */
export const inputsOf = (sections, values) =>
  fieldsIn(
    sections.filter((section) => !section.isUnreported && applies(section, values)),
    values,
  )
    .filter((field) => !field.isUnreported && applies(field, values))
    .map((field) => ({ field, text: textOf(field, values), origin: originIn(field, values) }))
    .filter(({ text }) => text);

function originIn(field, values) {
  const ends = ["min", "max"].filter((end) => get(values, `${field.pointer}/${end}`) !== undefined);
  const step = { timing: givenIn(field, values), range: ends.at(-1) }[field.kind];
  return originOf(values, step ? `${field.pointer}/${step}` : field.pointer);
}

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
  list: (entries, { one, many }) => entries.length > 0 && count(entries.length, one, many),
  timing(block, field, values) {
    const given = givenIn(field, values);
    const unit = timingText(given, timingUnit(field, values));
    return Number.isFinite(block[given]) && `${exact(block[given])} ${unit}`;
  },
};
