// Describing a field of a form.

import { exact, per, percentage, shift } from "../format.js";
import { get, listAt, pathOf } from "../pointer.js";
import { SALARIED_HOURS_A_WEEK } from "../units.js";
import { PERCENT, PLAIN, TEXT, WHOLE, listOf } from "./numbers.js";

/**
 * @typedef {object} Traits
 * @property {string} [name] stands for the field away from the form. Default: its label
 * @property {string | ((values: any) => any)} [hint]
 * @property {string} [blank] what an empty field means
 * @property {string} [assumed] what a report says of it when it is empty
 * @property {string} [unit] is read after the number
 * @property {Record<string, string>} [units] the units to choose from, the default first
 * @property {boolean} [rare] whether it is put away until it holds a value, or is asked for
 * @property {(values: any) => any} [shown] whether it applies
 * @property {(values: any) => any} [needed] whether there is no answer without it
 * @property {(value: any, values: any) => any} [doubt] queries a value that was probably not meant
 * @property {(values: any, before: any) => void} [after] keeps the rest in step with an edit
 *
 * @typedef {Traits & Record<string, any>} More
 * @typedef {More & {kind: string, pointer: string, label: string, name: string}} Field
 */

/** @returns {(pointer: string, label: string, more?: More) => Field} */
const kindOf =
  (kind, defaults = {}) =>
  (pointer, label, more) => ({
    kind,
    pointer,
    label,
    name: label,
    unitKey: pathOf(pointer),
    ...defaults,
    ...more,
  });

export const always = () => true;

/** Units in which something is counted or paid: "an hour", "a day". */
export const perUnits = (...units) => Object.fromEntries(units.map((unit) => [unit, per(unit)]));

export const PER_TIME = perUnits("day", "hour", "week", "month", "year");
const TIMES = { day: "days", hour: "hours", week: "weeks", month: "months", year: "years" };
const SALARY = `for ${SALARIED_HOURS_A_WEEK} hours a week`;

export const number = kindOf("number", { codec: PLAIN });
export const whole = kindOf("number", { codec: WHOLE });
export const percent = kindOf("number", { codec: PERCENT, unit: "%" });
export const numbers = kindOf("numbers", { codec: listOf(PLAIN), layout: "stacked" });
export const text = kindOf("text", { codec: TEXT, layout: "text" });
export const choice = kindOf("choice");
export const radios = kindOf("radios");
export const flag = kindOf("flag");
export const range = kindOf("range");
export const timing = kindOf("timing");
export const hours = kindOf("hours");
export const axis = kindOf("axis");
export const rows = kindOf("rows");

/** So much in each unit of time: a price, or how often something happens. */
export const rate = kindOf("number", { codec: PLAIN, units: PER_TIME });

/** A length of time. */
export const time = kindOf("number", { codec: PLAIN, units: TIMES, isTime: true });

export const wage = kindOf("number", {
  codec: PLAIN,
  units: { hour: "an hour", salaried_month: "a month", salaried_year: "a year" },
  unitNotes: { salaried_month: SALARY, salaried_year: SALARY },
});

/** A chance to reach. One of 1% or less was probably typed as a fraction. */
export const target = kindOf("number", {
  codec: PERCENT,
  unit: "%",
  doubt(share) {
    if (!(Number.isFinite(share) && share > 0 && share <= 0.01)) return null;
    const meant = share < 0.01 ? exact(shift(share, 4)) : "99";
    return `Is ${percentage(share)} what you meant? For ${meant}%, type ${meant}.`;
  },
});

/** The id of a field's control. */
export const idOf = (pointer) => pointer.slice(1).replaceAll("/", "-");

/**
 * Every field of some sections, with those of each entry of a list.
 * @returns {Field[]}
 */
export const fieldsIn = (sections, values) =>
  sections
    .flatMap((section) => section.fields)
    .flatMap((field) =>
      field.kind === "rows"
        ? listAt(values, field.pointer).flatMap((_, index) => field.fields(index, values))
        : [field],
    );

/** Whether a field, or a section, has any bearing on these values. */
export const applies = (part, values) => !part.shown || Boolean(part.shown(values));

export const holdsValue = (field, values) => get(values, field.pointer) !== undefined;
