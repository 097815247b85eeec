// The questions that a fleet and a site have in common.

import { number } from "../format.js";
import { get } from "../pointer.js";
import { HOURS, SALARIED_HOURS_A_WEEK, factorOf, timeUnit, typedUnit } from "../units.js";
import { hoursAWeek, spelledOut } from "../week.js";
import { notNegative, percent, perUnits, rate, text } from "./fields.js";

const caption = (pointer, label, blank) =>
  text(pointer, label, { blank, isUsual: true, keepsPick: true });

export const REPORT = {
  title: "Report",
  folded: true,
  isUnreported: true,
  fields: [
    caption("/page/title", "Title"),
    caption("/page/author", "Prepared by"),
    caption("/page/currency", "Currency", "such as EUR"),
  ],
};

export const holdingRate = (more) =>
  percent("/costs/holding_rate", "Owning it costs, each year", {
    name: "Yearly cost of owning a spare",
    unit: "% of that",
    blank: "20",
    assumed: "20% of its price",
    ...more,
  });

/** In the unit in which plans are shown at first. */
export const budget = (label, more) =>
  rate("/constraints/max_cost", label, {
    units: perUnits("year", "month", "week", "day", "hour"),
    rare: true,
    ...more,
  });

/** A price that is charged only in the hours when machines should run. */
export const downtimePrice = (pointer, label, more) =>
  rate(pointer, label, {
    units: { working_day: "a day", hour: "an hour" },
    fault: notNegative,
    ...more,
  });

/** What a crew's number of repairmen means, where its shifts make that unclear. */
export function shiftsHint(shifts) {
  const own = spelledOut(shifts).filter(
    ({ repairmen }) => repairmen !== undefined && repairmen !== null,
  );
  if (own.length) return "A shift with “Repairmen on it” has that number instead.";
  return shifts?.length > 1 && "On each shift.";
}

/** What a wage comes to in a year, so that a wrong unit or wrong hours can be seen. */
export function yearlyPay(field, scenario, shifts) {
  const wage = get(scenario, field.pointer);
  if (!Number.isFinite(wage)) return null;
  const hourly = (wage * factorOf(field, scenario)) / HOURS[timeUnit(scenario)];
  const onDuty = hoursAWeek(shifts);
  const salary = typedUnit(field, scenario) in field.unitNotes;
  return (
    (salary ? `Taken as pay for ${SALARIED_HOURS_A_WEEK} hours a week. ` : "") +
    `Having one on duty for ${number(onDuty)} hours a week costs ` +
    `${number((hourly * onDuty * HOURS.year) / HOURS.week)} a year.`
  );
}
