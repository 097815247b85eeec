// Each price and time is typed in a unit of its own. These convert it to the one the API reads.

import { get, has, set } from "./pointer.js";
import { daysAWeek, hoursAWeek } from "./week.js";

/** @type {Record<string, number>} */
export const HOURS = {
  second: 1 / 3600,
  minute: 1 / 60,
  hour: 1,
  day: 24,
  week: 168,
  month: 730,
  year: 8760,
};

export const SALARIED_HOURS_A_WEEK = 40;

/** Enough to keep all that was typed, and to drop what rounding added in converting it. */
const DIGITS = 14;

export const timeUnit = (scenario) =>
  ["fleet", "site", "storeroom"]
    .map((block) => get(scenario, `/${block}/time_unit`))
    .find(Boolean) ?? "hour";

/** The unit in which the API reads a block of the fleet, such as "repair", or else prices. */
export const unitOf = (scenario, block) =>
  (block && get(scenario, `/fleet/${block}/unit`)) ?? timeUnit(scenario);

/** Where a scenario keeps the unit in which a field was typed. */
export const unitPointer = (field) => `/page/units/${field.unitKey}`;

export const typedUnit = (field, scenario) =>
  get(scenario, unitPointer(field)) ?? Object.keys(field.units)[0];

/** What a field's typed value is multiplied by for the API. */
export function factorOf(field, scenario) {
  if (!field.units) return 1;
  const [typed, wanted] = [typedUnit(field, scenario), unitOf(scenario, field.block)];
  if (typed === wanted) return 1;
  const ratio = hoursIn(typed, scenario) / HOURS[wanted];
  return field.isTime ? ratio : 1 / ratio;
}

/** A typed number times its factor. Text that is no number is left for the API to refuse. */
export const scaled = (value, factor) =>
  Number.isFinite(value) && factor !== 1 ? Number((value * factor).toPrecision(DIGITS)) : value;

/** A copy of a scenario in which each field's number is multiplied by its `factor`. */
export function converted(fields, scenario, factor) {
  const copy = structuredClone(scenario);
  for (const field of fields) {
    const value = get(scenario, field.pointer);
    if (Number.isFinite(value)) set(copy, field.pointer, scaled(value, factor(field, scenario)));
  }
  return copy;
}

/** Write down the unit that some fields have in a plain request, so that nothing later alters it. */
export function keepUnits(fields, scenario) {
  for (const field of fields.filter(({ units }) => units)) {
    const unit = unitOf(scenario, field.block);
    const isWholeDay = unit === "day" && !has(scenario, "/fleet/operating_hours");
    set(scenario, unitPointer(field), isWholeDay && field.units.working_day ? "working_day" : unit);
  }
}

/** Downtime is charged only while machines should run, and wages only while a crew is on duty. */
function hoursIn(unit, scenario) {
  const running = get(scenario, "/fleet/operating_hours");
  const salaried = SALARIED_HOURS_A_WEEK / HOURS.week;
  return {
    ...HOURS,
    working_day: hoursAWeek(running) / daysAWeek(running),
    salaried_month: HOURS.month * salaried,
    salaried_year: HOURS.year * salaried,
  }[unit];
}
