// What the form asks about one fleet, in a planner's words.

import * as field from "../form/fields.js";
import { isSameHours } from "../form/hours.js";
import { REPORT, downtimePrice, holdingRate, sentencesOf, yearlyPay } from "../form/shared.js";
import { get, has, remove, set } from "../pointer.js";
import { HOURS, unitOf } from "../units.js";
import { spelledOut } from "../week.js";
import { ADVANCED } from "./advanced.js";
import { MEANINGS, meaningOf } from "./targets.js";

const { always, choice, flag, hours, number, radios, rate, target, time, timing, whole } = field;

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
  shown: (scenario) => holdsAny(scenario, "/fleet/operating_hours", "/fleet/usage"),
  isUsual: true,
});

const FLEET = {
  title: "The fleet",
  fields: [
    whole("/fleet/machines", "Machines that should run", { name: "Machines", needed: always }),
    timing("/fleet/failure", "One breaks down every", {
      rateLabel: "One breaks down",
      name: "Time between breakdowns",
      rateName: "Rate of breakdowns",
      block: "failure",
      needed: always,
    }),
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
  const fromFile = get(scenario, "/page/file/fleet/repair");
  const typed = get(scenario, "/fleet/repair/mean_time");
  if (fromFile && !fromFile.shifts && fromFile.mean_time === typed)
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
    hours("/fleet/operating_hours", "Machines run", {
      name: "Machines’ hours",
      // The crew keeps the machines' hours until it is given its own.
      after(scenario, before) {
        if (!isSameHours(before, get(scenario, "/fleet/repair/shifts"))) return;
        set(scenario, "/fleet/repair/shifts", structuredClone(scenario.fleet?.operating_hours));
      },
    }),
    hours("/fleet/repair/shifts", "The crew works", {
      name: "Crew’s hours",
      isCrew: true,
      shown: isRepaired,
    }),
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

const MONEY = {
  title: "Money",
  more: "More prices",
  fields: [
    WAGE,
    number("/costs/spare_price", "A spare costs", {
      name: "Price of a spare",
      unit: "to buy",
      needed: (scenario) =>
        isOpen(scenario, "cold_spares") &&
        !holdsAny(scenario, "/costs/cold_spare_owned", "/costs/cold_spare_on_shelf"),
    }),
    holdingRate({
      shown: (scenario) =>
        isRepaired(scenario) && holdsAny(scenario, "/costs/spare_price", "/costs/holding_rate"),
    }),
    rate("/costs/cold_spare_owned", "Keeping or hiring a spare", { blank: "0", rare: true }),
    downtimePrice("/costs/missing_machine", "A machine out of use costs", {
      name: "Cost of a machine out of use",
      blank: "optional",
    }),
    downtimePrice("/costs/downtime", "Too few running costs", {
      name: "Cost of too few running",
      blank: "0",
      rare: true,
    }),
    number("/costs/per_repair", "Parts for a repair", { unit: "each", blank: "0", rare: true }),
    choice("/fleet/time_unit", "Show what plans cost", {
      options: field.perUnits("hour", "day", "week", "month", "year"),
      preset: () => "hour",
      isUnreported: true,
    }),
  ],
};

/** With no price on downtime, only a target makes any spare worth having. */
const needsTarget = (scenario) =>
  !isRepaired(scenario) ||
  (isOpen(scenario, "cold_spares") &&
    !Object.keys(get(scenario, "/constraints") ?? {}).some((name) => name !== "confidence") &&
    !holdsAny(scenario, "/costs/missing_machine", "/costs/downtime"));

const hasTarget = (scenario) => has(scenario, "/page/target/share");

/** The target in the form's first field takes the place of one that means the same. */
const further = (meaning, label, name) =>
  target(MEANINGS[meaning].pointer, label, {
    name,
    shown: (scenario) => meaningOf(scenario) !== meaning,
    rare: true,
  });

const OF_OUTAGES = ["min_availability", "min_mttf", "mission/min_reliability"].map(
  (name) => `/constraints/${name}`,
);

const TARGET = {
  title: "Target",
  more: "More targets",
  fields: [
    target("/page/target/share", "I want at least", {
      name: "Target",
      needed: needsTarget,
      hint: (scenario) => !isRepaired(scenario) && "The chance that the spares last.",
    }),
    radios("/page/target/meaning", "By that I mean a plan that", {
      name: "What the target means",
      options: sentencesOf(MEANINGS),
      needed: (scenario) => hasTarget(scenario) || needsTarget(scenario),
      shown: isRepaired,
      after: (scenario) => remove(scenario, MEANINGS[meaningOf(scenario)].pointer),
      rebuilds: true,
    }),
    time("/constraints/mission/time", "It must last", {
      name: "Time to last",
      units: { year: "years", month: "months", week: "weeks", day: "days", hour: "hours" },
      needed: always,
      shown: hasMission,
    }),
    whole("/fleet/min_operating", "Fewest that must run", {
      blank: "all",
      shown: (scenario) =>
        ["availability", "mission"].includes(meaningOf(scenario)) ||
        holdsAny(scenario, "/fleet/min_operating", "/costs/downtime", ...OF_OUTAGES),
    }),
    target("/constraints/confidence", "How sure the plan must be", {
      blank: "optional",
      shown: (scenario) => hasEstimates(scenario) || has(scenario, "/constraints/confidence"),
    }),
    further("operating_share", "Machines running, on average", "Target for machines running"),
    further("availability", "Time with enough running", "Target for availability"),
    further("fill_rate", "Breakdowns with a spare ready", "Target for a spare being ready"),
    further("mission", "Chance of lasting a set time", "Target for lasting"),
    choice("/constraints/mission/initial_ages", "At the start, units are", {
      options: { "": "new", random: "of mixed ages" },
      shown: hasMission,
      rare: true,
    }),
    time("/constraints/max_mean_wait", "Longest mean wait for repair", { rare: true }),
    time("/constraints/min_mttf", "Least mean time to an outage", { rare: true }),
    rate("/constraints/max_cost", "Budget", { rare: true }),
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

export const SECTIONS = [FLEET, WEEK, MONEY, TARGET, REPORT, ...ADVANCED];
