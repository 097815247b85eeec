// What the form asks about one fleet, in a planner's words.

import { ABSENCE, FAILURE_DISTANCE, PEAKS, SERVICES, SPEED } from "../depot/questions.js";
import * as field from "../form/fields.js";
import {
  REPORT,
  budget,
  downtimePrice,
  holdingRate,
  shiftsHint,
  yearlyPay,
} from "../form/shared.js";
import { duration } from "../format.js";
import { originOf } from "../origins.js";
import { get, has } from "../pointer.js";
import { furtherTargets, targetFields } from "../targets.js";
import { HOURS, unitOf } from "../units.js";
import { hoursAWeek, spelledOut } from "../week.js";
import { ADVANCED } from "./advanced.js";
import { MEANINGS, meaningOf } from "./targets.js";

const {
  aboveZero,
  always,
  notNegative,
  choice,
  flag,
  hours,
  number,
  rate,
  target,
  time,
  timing,
  whole,
} = field;

const holdsAny = (scenario, ...pointers) => pointers.some((pointer) => get(scenario, pointer));
const isRepaired = (scenario) => !get(scenario, "/page/no_repair");
const hasShifts = (scenario) => isRepaired(scenario) && has(scenario, "/fleet/repair/shifts");
const isInDays = (scenario, block) => HOURS[unitOf(scenario, block)] >= HOURS.day;
const isSearched = (scenario, name) => has(scenario, `/search/${name}`);

/** A search with no upper end stops only where more would cost too much. */
const isOpen = (scenario, name) =>
  isSearched(scenario, name) && get(scenario, `/search/${name}/max`) === undefined;

/** People count weeks and months on the calendar, and hours on the machine's meter. */
export const FAILURE_CLOCK = choice("/page/failure_clock", "That time is counted", {
  name: "Time between breakdowns is counted",
  options: { calendar: "on the calendar", running: "in running time" },
  preset: (scenario) => (isInDays(scenario, "failure") ? "calendar" : "running"),
  shown: (scenario) =>
    holdsAny(scenario, "/fleet/operating_hours", "/fleet/usage") &&
    !has(scenario, FAILURE_DISTANCE),
  isUsual: true,
  doubt(chosen, scenario) {
    const hours = get(scenario, "/fleet/failure/mean_time") * HOURS[unitOf(scenario, "failure")];
    const share = runningShare(scenario);
    if (chosen || isInDays(scenario, "failure") || !(hours > 0 && share < 1)) return null;
    return `Hours are taken as running time, so this is ${duration(hours / share, "hour")} on the calendar.`;
  },
});

/** The share of the calendar in which a machine runs. */
export function runningShare(scenario) {
  const usage = get(scenario, "/fleet/usage");
  if (usage) return usage.hours / HOURS[usage.per];
  return hoursAWeek(get(scenario, "/fleet/operating_hours")) / HOURS.week;
}

const FLEET = {
  title: "The fleet",
  fields: [
    whole("/fleet/machines", "Machines that should run", { name: "Machines", needed: always }),
    timing("/fleet/failure", "One breaks down every", {
      rateLabel: "One breaks down",
      name: "Time between breakdowns",
      rateName: "Rate of breakdowns",
      block: "failure",
      distanceAt: FAILURE_DISTANCE,
      needed: always,
    }),
    ...SPEED,
    FAILURE_CLOCK,
    timing("/fleet/repair", "Mending one takes", {
      rateLabel: "A repairman finishes",
      name: "Time to mend",
      rateName: "Rate of repairs",
      block: "repair",
      needed: always,
      shown: isRepaired,
      doubt: (_, scenario) => repairDoubt(scenario),
    }),
    whole("/fleet/repair/repairmen", "Repairmen today", {
      blank: "optional",
      hint: (scenario) => hasShifts(scenario) && shiftsHint(scenario.fleet.repair.shifts),
      needed: (scenario) => !isSearched(scenario, "repairmen"),
      shown: isRepaired,
    }),
    whole("/fleet/spares/cold", "Spares today", { blank: "0" }),
    flag("/page/no_repair", "Nothing is repaired: this is a last-time buy", {
      name: "Last-time buy",
    }),
  ],
};

/** With shifts, the time to mend is time spent working. */
function repairDoubt(scenario) {
  if (!hasShifts(scenario)) return null;
  const typed = get(scenario, "/fleet/repair/mean_time");
  const isOnCalendar = get(scenario, "/page/file/counts_hours_off_duty");
  if (isOnCalendar && originOf(scenario, "/fleet/repair/mean_time") === "file")
    return "The file’s repair times include the hours off duty. Read it again with the crew’s hours.";
  return (
    typed &&
    isInDays(scenario, "repair") &&
    "This counts hands-on time, so a day is 24 hours of work. For one working day, give its hours."
  );
}

const WEEK = {
  title: "Working hours",
  more: "More about hours",
  fields: [
    hours("/fleet/operating_hours", "Machines run", { name: "Machines’ hours" }),
    ...PEAKS.map((each) => ({ ...each, shown: (s) => isRepaired(s) && field.applies(each, s) })),
    hours("/fleet/repair/shifts", "The crew works", {
      name: "Crew’s hours",
      isCrew: true,
      follows: (scenario) => get(scenario, "/fleet/operating_hours"),
      shown: isRepaired,
    }),
    { ...ABSENCE, shown: isRepaired },
    flag("/page/staff_each_shift", "Find the best crew for each shift", {
      shown: (scenario) => hasShifts(scenario) && spelledOut(scenario.fleet.repair.shifts)[1],
    }),
    choice("/fleet/repair/at_shift_end", "When a shift ends, a repair", {
      options: { pause: "waits", finish: "goes on as overtime" },
      preset: () => "pause",
      shown: (scenario) => hasShifts(scenario) || has(scenario, "/fleet/repair/at_shift_end"),
      rare: true,
    }),
    number("/fleet/usage/hours", "One machine really runs", {
      name: "Running hours of a machine",
      unit: "hours",
      blank: "always",
      holdsBlock: true,
      after: (scenario) => has(scenario, "/fleet/usage") && (scenario.fleet.usage.per ??= "week"),
      rare: true,
    }),
    choice("/fleet/usage/per", "Those hours are in", {
      options: field.perUnits("day", "week", "month", "year"),
      shown: (scenario) => has(scenario, "/fleet/usage"),
    }),
  ],
};

const WAGE = field.wage("/page/wage", "Pay of a repairman", {
  hint: (scenario) => yearlyPay(WAGE, scenario, get(scenario, "/fleet/repair/shifts")),
  needed: (scenario) => isOpen(scenario, "repairmen") && !get(scenario, "/costs/idle_repairman"),
  shown: isRepaired,
});

/** Whether only the price of a spare keeps the search from taking ever more of them. */
const isBoundByPrice = (scenario) =>
  isRepaired(scenario) &&
  isOpen(scenario, "cold_spares") &&
  !holdsAny(scenario, "/costs/cold_spare_owned", "/costs/cold_spare_on_shelf");

const notFree = (value, scenario) =>
  notNegative(value) ||
  (value === 0 &&
    isBoundByPrice(scenario) &&
    "This must be above 0, or the plan could take any number of spares.");

const MONEY = {
  title: "Money",
  more: "More prices",
  fields: [
    WAGE,
    number("/costs/spare_price", "A spare costs", {
      name: "Price of a spare",
      unit: "to buy",
      needed: isBoundByPrice,
      fault: notFree,
    }),
    holdingRate({
      fault: notFree,
      shown: (scenario) =>
        isRepaired(scenario) && holdsAny(scenario, "/costs/spare_price", "/costs/holding_rate"),
    }),
    rate("/costs/cold_spare_owned", "Keeping or hiring a spare", { blank: "0", rare: true }),
    downtimePrice("/costs/missing_machine", "A machine out of use costs", {
      name: "Cost of a machine out of use",
      shown: isRepaired,
      blank: "optional",
    }),
    downtimePrice("/costs/downtime", "Too few running costs", {
      name: "Cost of too few running",
      shown: isRepaired,
      blank: "0",
      rare: true,
    }),
    number("/costs/per_repair", "Parts for a repair", {
      unit: "each",
      blank: "0",
      shown: isRepaired,
      rare: true,
    }),
    choice("/fleet/time_unit", "Show what plans cost", {
      options: field.perUnits("hour", "day", "week", "month", "year"),
      preset: () => "hour",
      isUnreported: true,
      keepsPick: true,
      shown: isRepaired,
    }),
  ],
};

/** With no price on downtime, only a target makes any spare worth having. */
const needsTarget = (scenario) =>
  !isRepaired(scenario) ||
  (isOpen(scenario, "cold_spares") &&
    !Object.keys(get(scenario, "/constraints") ?? {}).some((name) => name !== "confidence") &&
    !holdsAny(scenario, "/costs/missing_machine", "/costs/downtime"));

const OF_OUTAGES = ["min_availability", "min_mttf", "mission/min_reliability"].map(
  (name) => `/constraints/${name}`,
);

const TARGET = {
  title: "Target",
  more: "More targets",
  fields: [
    ...targetFields(MEANINGS, {
      needed: needsTarget,
      share: { hint: (scenario) => !isRepaired(scenario) && "The chance that the spares last." },
      meaning: { shown: isRepaired },
    }),
    time("/constraints/mission/time", "It must last", {
      name: "Time to last",
      fault: aboveZero,
      units: { year: "years", month: "months", week: "weeks", day: "days", hour: "hours" },
      needed: always,
      shown: hasMission,
    }),
    whole("/fleet/min_operating", "Fewest that must run", {
      blank: "all",
      shown: (scenario) =>
        ["availability", "peak_availability", "mission"].includes(meaningOf(scenario)) ||
        holdsAny(scenario, "/fleet/min_operating", "/costs/downtime", ...OF_OUTAGES),
    }),
    target("/constraints/confidence", "How sure the plan must be", {
      blank: "optional",
      shown: (scenario) => hasEstimates(scenario) || has(scenario, "/constraints/confidence"),
    }),
    ...furtherTargets(MEANINGS, meaningOf),
    choice("/constraints/mission/initial_ages", "At the start, units are", {
      options: { "": "new", random: "of mixed ages" },
      shown: hasMission,
      rare: true,
    }),
    time("/constraints/max_mean_wait", "Longest mean wait for repair", { rare: true }),
    time("/constraints/min_mttf", "Least mean time to an outage", { rare: true }),
    budget("Budget"),
    choice("/objective", "Look for", {
      options: { min_cost: "the lowest cost", max_availability: "the most uptime" },
      preset: () => "min_cost",
      rare: true,
    }),
  ],
};

export function hasMission(scenario) {
  return meaningOf(scenario) === "mission" || has(scenario, MEANINGS.mission.pointer);
}

/** Whether a rate is known to rest on a sample. */
function hasEstimates(scenario) {
  return holdsAny(scenario, "/fleet/failure/sample_size", "/fleet/repair/sample_size");
}

export const SECTIONS = [
  FLEET,
  WEEK,
  { ...SERVICES, shown: isRepaired },
  MONEY,
  TARGET,
  REPORT,
  ...ADVANCED,
];
