// The service's warnings and errors about a fleet, in the form's words.

import { allBut, chance, count, duration, listed, percentage, repairmen } from "../format.js";
import { OF_ANY_PLAN, say } from "../messages.js";
import { named } from "./designs.js";
import { fieldsOf } from "./scenario.js";

/** Names that no one control stands for. */
const LABELS = {
  cold_spares: "Spares",
  warm_spares: "Warm spares",
  extra_from_failed: "Thresholds to try",
  common_cause: "Outside shocks",
  impatience: "Repairs done elsewhere",
  min_reliability: "Target for lasting",
  sample_size: "Breakdowns counted",
  "repair.extra": "Extra repairmen",
  "search.repairmen": "Repairmen to try",
  "search.cold_spares": "Spares to try",
  "search.warm_spares": "Warm spares to try",
  "search.extra_from_failed": "Thresholds to try",
};

const AMOUNTS = ["min_mttf", "max_mean_wait", "max_cost"];

const DECISIONS = {
  cold_spares: (stock) => count(stock, "spare"),
  warm_spares: (stock) => count(stock, "warm spare"),
  extra_from_failed: (failed) => `extra help from ${failed} failed`,
};

/** @type {import("../messages.js").Sentences} */
const SENTENCES = {
  ...OF_ANY_PLAN,
  infeasible({ missed = [], can_widen }, { labelOf }) {
    const misses = missed.map(({ constraint, target, reached }) => {
      const figures = `${percentage(target)} (it reaches ${allBut(1 - reached)})`;
      const isShare = !AMOUNTS.includes(constraint) && reached !== null;
      return `“${labelOf(constraint)}”${isShare ? ` of ${figures}` : ""}`;
    });
    const advice = can_widen ? "Ask for less, or widen “Limits on the search”." : "Ask for less.";
    return misses.length > 0 && `The closest plan misses ${listed(misses)}. ${advice}`;
  },
  at_search_edge({ decision, value, end }, { label = "“Shift to staff”" }) {
    const way = end === "min" ? "Lower" : "Raise";
    const has = (DECISIONS[decision] ?? repairmen)(value);
    return `The plan has ${has}, at the edge of the search. ${way} ${label}: a better plan may lie beyond.`;
  },
  low_assurance: ({ assurance }) =>
    `The times are estimates, and the chance that this plan really meets the target is only ${chance(assurance)}. Fill in “How sure the plan must be”, such as 90%.`,
  missed_in_history:
    "In the file’s own period, this plan would have missed the target. See “Had you had this plan”.",
  backtest_missed:
    "A plan made in this way halfway through the file would have missed the target in the second half. The fleet may change again, so see what being surer costs.",
  waiting_counted_twice:
    "The file’s repair times include waiting for a repairman, and “Had you had this plan” adds this crew’s wait to them. Review the file, and fill in “Repairmen at the time”.",
  slow_repair: ({ life, repair_time: repair, time_unit: unit }) =>
    `A machine runs for ${duration(life, unit)} but takes ${duration(repair, unit)} to mend. Check both times and their units.`,
  winner_changed: ({ design }) =>
    design && `Simulation prefers another plan: ${named(design)}. See “How sure is this?”.`,
  constraint_missed: "By simulation, this plan misses the target. See “How sure is this?”.",
  always_down:
    "Under this plan, too few machines run practically all the time. Try larger crews and stocks, and check “Fewest that must run”.",
  all_machines_required:
    "With no spares, the fleet counts as down whenever one machine is broken. “Fewest that must run” changes that.",
  no_prices: "Every plan costs nothing, so the one with the most uptime wins. Fill in “Money”.",
  free_repairs: (_, { label }) =>
    `A unit that is mended elsewhere costs nothing, which favours too small a crew. Fill in ${label}.`,
  rough_fill_rate:
    "The share of breakdowns with a spare ready is only approximate. Tick “Check the answer by simulation”.",
  rare_outages:
    "Outages are so rare that the true time down may be many times this, though still small.",
  assumed_exponential: "Some figures take the times to be purely random, with the same averages.",
};

export function inWords(message, scenario) {
  const fields = fieldsOf(scenario);
  const labelOf = (name) => {
    const path = name.replace(/^fleet\./, "");
    const [, list, index] = /^repair\.(extra|shifts)\.(\d+)$/.exec(path) ?? [];
    if (list) return `${list === "extra" ? "Extra repairman" : "Shift"} ${Number(index) + 1}`;
    const blocks = ["", "constraints.", "costs."];
    return LABELS[path] ?? blocks.map((block) => fields.get(block + path)).find(Boolean)?.name;
  };
  return say(message, SENTENCES, labelOf);
}
