// The terms in which the plans of one answer are compared: money, and the measure of the target.

import { allBut, count, lostTime, number, per } from "../format.js";
import { get } from "../pointer.js";
import { HOURS } from "../units.js";
import { hoursAWeek } from "../week.js";
import { sparesOf } from "./designs.js";
import { MEANINGS, meaningOf } from "./targets.js";

/** A last-time buy is judged by what it costs to buy. Any other plan, by what it costs to run. */
export function moneyOf({ scenario, request, unit }) {
  const price = get(request, "/costs/spare_price");
  const isPurchase = Boolean(scenario.page.no_repair && price);
  const when = isPurchase ? "to buy" : per(unit);
  const of = (design) => (isPurchase ? price * sparesOf(design) : design.cost);
  return {
    when,
    isPurchase,
    label: `Cost ${when}`,
    of,
    text: (design) => `${number(of(design))} ${when}`,
  };
}

/**
 * The measure that the target is about: its `label`, a design's `shortfall` from 1, the `target`
 * for it, and what a shortfall amounts to in a year.
 */
export function serviceOf({ scenario, request }, measures) {
  const own = MEANINGS[meaningOf(scenario)];
  const { measure, shortfall, pointer } = own?.measure ? own : MEANINGS.availability;
  const { machines, operating_hours } = request.fleet;
  const hoursAYear = (hoursAWeek(operating_hours) / HOURS.week) * HOURS.year;
  const loss = {
    operating_share: {
      label: "Machine time lost a year",
      text: (share) => lostTime(share * machines * hoursAYear),
    },
    availability: { label: "Time down a year", text: (share) => lostTime(share * hoursAYear) },
  }[measure];
  return {
    measure,
    label: measures[measure]?.label ?? "Chance of lasting",
    shortfall,
    text: (design) => (shortfall(design) === null ? "No outage seen" : allBut(shortfall(design))),
    target: get(request, pointer),
    confidence: get(request, "/constraints/confidence"),
    loss,
  };
}

/** A length of time that was typed, in the largest unit in which it is a round number. */
export function roundTime(value, unit) {
  const inUnit = (name) => Number(((value * HOURS[unit]) / HOURS[name]).toPrecision(9));
  const suits = ["year", "month", "week", "day", "hour"].find((name) =>
    Number.isInteger(inUnit(name)),
  );
  return count(inUnit(suits ?? unit), suits ?? unit);
}
