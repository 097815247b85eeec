// Describing a field of a form.

import { count, exact, per, percentage, rounded, shift } from "../format.js";
import { get, listAt, pathOf, set } from "../pointer.js";
import { SALARIED_HOURS_A_WEEK, typedUnit } from "../units.js";
import { hoursAWeek, spelledOut } from "../week.js";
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
 * @property {(value: any, values: any) => any} [fault] refuses a number that cannot be meant
 * @property {(values: any) => any} [follows] its value, for as long as nothing else gives it one
 * @property {(values: any) => void} [after] keeps the rest in step with an edit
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
export const hours = kindOf("hours", {
  doubt(spans) {
    const long =
      spans &&
      spelledOut(spans).find(({ start, end }) => start <= "12:00" && end < start && end > "00:00");
    if (!long) return null;
    const [hour, minutes] = long.end.split(":");
    const length = count(hoursAWeek([{ ...long, days: ["mon"] }]), "hour");
    return `${long.start} to ${long.end} runs through the night, for ${length}. For the afternoon, type ${Number(hour) + 12}:${minutes}.`;
  },
});
export const axis = kindOf("axis");
export const rows = kindOf("rows");

/** A list from a file, in a section that `isUnseen`. A report counts its entries, as `one` or `many`. */
export const list = kindOf("list");

/** So much in each unit of time: a price, or how often something happens. */
export const rate = kindOf("number", { codec: PLAIN, units: PER_TIME });

/** A length of time. */
export const time = kindOf("number", { codec: PLAIN, units: TIMES, isTime: true });

export const aboveZero = (value) => value <= 0 && "This must be above 0.";
export const notNegative = (value) => value < 0 && "This cannot be below 0.";

const PAY_UNITS = { hour: "an hour", salaried_month: "a month", salaried_year: "a year" };

/** In most currencies, this is high for an hour and low for a month. */
const ODD_PAY = 500;

/** @type {(pointer: string, label: string, more?: More) => Field} */
export function wage(pointer, label, more) {
  const field = number(pointer, label, {
    units: PAY_UNITS,
    unitNotes: { salaried_month: SALARY, salaried_year: SALARY },
    fault: notNegative,
    doubt(pay, values) {
      if (pay === 0) return "With no pay, repairmen are free, so the plan takes all that help.";
      const unit = typedUnit(field, values);
      const isOdd = unit === "hour" ? pay > ODD_PAY : unit in PAY_UNITS && pay > 0 && pay < ODD_PAY;
      return isOdd && `Is it really ${exact(pay)} ${PAY_UNITS[unit]}? Check the unit.`;
    },
    ...more,
  });
  return field;
}

/** A chance to reach. One of 1% or less was probably typed as a fraction. */
export const target = kindOf("number", {
  codec: PERCENT,
  unit: "%",
  fault: (share) => share === 1 && "No plan can promise 100%. Ask for less, such as 99.9.",
  doubt(share) {
    if (!(Number.isFinite(share) && share < 0.5)) return null;
    const meant =
      share === 0.01 || share === 0 ? 99 : shift(share < 0.01 ? 100 * share : 1 - share, 2);
    return `Is ${percentage(share)} what you meant? For ${exact(rounded(meant, 9))}%, type ${exact(rounded(meant, 9))}.`;
  },
});

const CONFIRMED = "/page/confirmed";

/** A field's query about a value, unless the reader has said that the value is right. */
export function doubtAbout(field, value, values) {
  const query = field.doubt?.(value, values);
  return query && !listAt(values, CONFIRMED).includes(`${field.name}: ${query}`) ? query : null;
}

export const confirm = (field, query, values) =>
  set(values, CONFIRMED, [...listAt(values, CONFIRMED), `${field.name}: ${query}`]);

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
