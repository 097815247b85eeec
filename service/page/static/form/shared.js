// The questions that a fleet and a site have in common.

import { number, percentage } from "../format.js";
import { get, remove, set } from "../pointer.js";
import { HOURS, SALARIED_HOURS_A_WEEK, factorOf, timeUnit, typedUnit } from "../units.js";
import { hoursAWeek } from "../week.js";
import { percent, rate, text } from "./fields.js";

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

/** A price that is charged only in the hours when machines should run. */
export const downtimePrice = (pointer, label, more) =>
  rate(pointer, label, { units: { working_day: "a day", hour: "an hour" }, ...more });

/** For each meaning that a target can have, the sentence that says it with the form's numbers. */
export const sentencesOf = (meanings) =>
  Object.fromEntries(
    Object.entries(meanings).map(([key, { does }]) => [
      key,
      (scenario) => {
        const share = get(scenario, "/page/target/share");
        return does(Number.isFinite(share) ? percentage(share) : "…%", Object(scenario.fleet));
      },
    ]),
  );

/** Make the first of a plain request's constraints, of those in `meanings`, the form's target. */
export function liftTarget(scenario, meanings) {
  const found = Object.entries(meanings).find(
    ([, { pointer }]) => get(scenario, pointer) !== undefined,
  );
  if (!found) return;
  const [meaning, { pointer }] = found;
  set(scenario, "/page/target", { share: get(scenario, pointer), meaning });
  remove(scenario, pointer);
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
