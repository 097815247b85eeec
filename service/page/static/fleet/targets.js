// What a fleet's target can mean, and the other limits on its plan.

import { hasPeaks } from "../depot/questions.js";
import { count, exact, per, rounded } from "../format.js";
import { get } from "../pointer.js";
import { chosenMeaning } from "../targets.js";
import { HOURS, timeUnit } from "../units.js";

const machinesIn = (request) => {
  const machines = get(request, "/fleet/machines");
  if (machines === 1) return "the machine";
  return Number.isFinite(machines) ? `the ${count(machines, "machine")}` : "the machines";
};

/** "all 40 machines", or "at least 37 machines". */
function requiredIn(request) {
  const machines = get(request, "/fleet/machines");
  const required = get(request, "/fleet/min_operating") ?? machines;
  if (!Number.isFinite(required)) return "all machines";
  if (required !== machines) return `at least ${count(required, "machine")}`;
  return machines === 1 ? "the machine" : `all ${count(machines, "machine")}`;
}

/** A time in a request, in the largest unit in which it is a round number. */
function roundTime(value, request) {
  const unit = timeUnit(request);
  const inUnit = (name) => rounded((value * HOURS[unit]) / HOURS[name], 9);
  const units = ["year", "month", "week", "day", "hour"];
  const suits = units.find((name) => Number.isInteger(inUnit(name))) ?? unit;
  return count(inUnit(suits), suits);
}

/** A scenario's is still in the unit in which it was typed. */
const missionIn = (request) =>
  request.page ? "a set time" : roundTime(request.constraints.mission.time, request);

/** @type {import("../targets.js").Meanings} */
export const MEANINGS = {
  operating_share: {
    pointer: "/constraints/min_operating_share",
    label: "Machines running, on average",
    name: "Target for machines running",
    does: (share, request) => `keeps ${share} of ${machinesIn(request)} running, on average`,
  },
  availability: {
    pointer: "/constraints/min_availability",
    label: "Time with enough running",
    name: "Target for availability",
    does: (share, request) =>
      hasPeaks(request)
        ? `has the machines that each hour needs, ${share} of the time`
        : `has ${requiredIn(request)} running at once, ${share} of the time`,
    shortfall: (design) => design.unavailability ?? 1 - design.availability,
  },
  peak_availability: {
    pointer: "/constraints/min_peak_availability",
    label: "Peak hours with enough running",
    name: "Target for the peaks",
    isOffered: hasPeaks,
    does: (share, request) => `has ${requiredIn(request)} running in ${share} of the peak hours`,
  },
  fill_rate: {
    pointer: "/constraints/min_fill_rate",
    label: "Breakdowns with a spare ready",
    name: "Target for a spare being ready",
    does: (share) => `has a spare ready for ${share} of breakdowns`,
  },
  mission: {
    pointer: "/constraints/mission/min_reliability",
    label: "Chance of lasting a set time",
    name: "Target for lasting",
    does: (share, request) =>
      `has a chance of ${share} to keep ${requiredIn(request)} running for ${missionIn(request)}`,
    shortfall: (design) => 1 - design.mission_reliability,
  },
};

/** @type {import("../targets.js").Limit[]} */
export const LIMITS = [
  {
    pointer: "/constraints/min_mttf",
    does: (time, request) =>
      `runs for ${roundTime(time, request)} on average before its first outage`,
  },
  {
    pointer: "/constraints/max_mean_wait",
    does: (time, request) =>
      `keeps the mean wait for a repairman within ${roundTime(time, request)}`,
  },
  {
    pointer: "/constraints/max_cost",
    does: (cost, request) => `costs at most ${exact(rounded(cost, 9))} ${per(timeUnit(request))}`,
    spent: (design) => design.cost,
  },
];

/** Buying for the last time is always about lasting a set time. */
export const meaningOf = (scenario) =>
  get(scenario, "/page/no_repair") ? "mission" : chosenMeaning(scenario);
