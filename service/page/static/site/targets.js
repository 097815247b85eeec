// What a site's target can mean, and the other limits on its plan.

import { count, exact, rounded } from "../format.js";
import { HOURS, timeUnit } from "../units.js";

export const yearly = (cost, request) => (cost * HOURS.year) / HOURS[timeUnit(request)];

/**
 * The measure is that of the worst fleet, or of the whole site.
 * @type {import("../targets.js").Meanings}
 */
export const MEANINGS = {
  operating_share: {
    pointer: "/constraints/min_operating_share",
    label: "Machines running, on average",
    does: (share) => `keeps ${share} of each fleet’s machines running, on average`,
  },
  machine_availability: {
    pointer: "/constraints/min_machine_availability",
    label: "Machines in working order",
    isOffered: () => false, // It rises with each idle spare machine.
    does: (share) =>
      `keeps ${share} of each fleet’s machines, spare ones included, in working order`,
  },
  availability: {
    pointer: "/constraints/min_availability",
    label: "Time with enough running",
    does: (share) => `has enough machines running in each fleet, ${share} of the time`,
  },
  fill_rate: {
    pointer: "/constraints/min_fill_rate",
    label: "Demands met from the shelf",
    does: (share) => `has the part on the shelf for ${share} of demands`,
  },
};

/** @type {import("../targets.js").Limit[]} */
export const LIMITS = [
  {
    pointer: "/constraints/max_mean_shortage",
    does: (most) => `waits for at most ${count(most, "part")}, on average`,
  },
  {
    pointer: "/constraints/max_purchase",
    does: (most) => `buys spares for at most ${exact(most)}`,
    spent: (plan) => plan.purchase,
  },
  {
    pointer: "/constraints/max_investment",
    does: (most) => `holds spares worth at most ${exact(most)}`,
    spent: (plan) => plan.investment,
  },
  {
    pointer: "/constraints/max_cost",
    does: (most, request) => `costs at most ${exact(rounded(yearly(most, request), 9))} a year`,
    spent: (plan) => plan.cost,
  },
];
