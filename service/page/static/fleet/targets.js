// What a target can mean, and the measure by which plans are then compared.

import { count, exact, per, percentage } from "../format.js";
import { get } from "../pointer.js";

const machinesIn = ({ machines }) =>
  Number.isFinite(machines) ? `the ${count(machines, "machine")}` : "the machines";

/** "all 40 machines", or "at least 37 machines". */
function requiredIn({ machines, min_operating: required = machines }) {
  if (!Number.isFinite(required ?? machines)) return "all machines";
  if (required === null || required === machines)
    return machines === 1 ? "the machine" : `all ${count(machines, "machine")}`;
  return `at least ${count(required, "machine")}`;
}

/**
 * Each meaning has the `pointer` of its constraint, and says what a plan `does` to meet it. The
 * `shortfall` of a plan is 1 less its `measure`. With none, plans are compared by availability.
 */
export const MEANINGS = {
  operating_share: {
    pointer: "/constraints/min_operating_share",
    does: (share, fleet) => `keeps ${share} of ${machinesIn(fleet)} running, on average`,
    measure: "operating_share",
    shortfall: (design) => Math.max(1 - design.operating_share, 0),
  },
  availability: {
    pointer: "/constraints/min_availability",
    does: (share, fleet) => `has ${requiredIn(fleet)} running at once, ${share} of the time`,
    measure: "availability",
    shortfall: (design) => design.unavailability,
  },
  fill_rate: {
    pointer: "/constraints/min_fill_rate",
    does: (share) => `has a spare ready for ${share} of breakdowns`,
  },
  mission: {
    pointer: "/constraints/mission/min_reliability",
    does: (share, fleet, time = "a set time") =>
      `has a chance of ${share} to keep ${requiredIn(fleet)} running for ${time}`,
    measure: "mission_reliability",
    shortfall: (design) => 1 - design.mission_reliability,
  },
};

/** Buying for the last time is always about lasting a set time. */
export const meaningOf = (scenario) =>
  get(scenario, "/page/no_repair") ? "mission" : get(scenario, "/page/target/meaning");

/** What a request's constraints ask of a plan, each as a phrase. `time` says a length of time. */
export function targetsOf({ fleet, constraints = {} }, time, unit) {
  const mission = get(constraints, "/mission/time");
  const chances = Object.values(MEANINGS).map(({ pointer, does }) => {
    const share = get({ constraints }, pointer);
    return share !== undefined && does(percentage(share), fleet, mission && time(mission));
  });
  const limits = Object.entries({
    min_mttf: (value) => `runs for ${time(value)} on average before its first outage`,
    max_mean_wait: (value) => `keeps the mean wait for a repairman within ${time(value)}`,
    max_cost: (value) => `costs at most ${exact(Number(value.toPrecision(6)))} ${per(unit)}`,
  }).map(([name, does]) => Number.isFinite(constraints?.[name]) && does(constraints[name]));
  return [...chances, ...limits].filter(Boolean);
}
