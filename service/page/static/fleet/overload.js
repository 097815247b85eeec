// Whether a search failed because its crews are too small for the work.

import { requiredOf } from "./designs.js";

/**
 * If even the largest `crew` tried cannot keep up: the `work`, in repairmen, that the required
 * machines make, and whether the largest stock also `lacksSpares` for the units being mended.
 */
export function overloadOf({ request, plan, isPicked }) {
  const { fleet, constraints } = request;
  const isBudgetAlone = Object.keys(constraints ?? {}).every((name) => name === "max_cost");
  const { mean_busy_repairmen: busy, mean_operating: running, mean_waiting } = plan.measures;
  const hasWeek = fleet.operating_hours || fleet.repair.shifts;
  if (plan.feasible || isPicked || isBudgetAlone || hasWeek || !mean_waiting) return null;
  const most = (name) =>
    request.search[name] ? (request.search[name].max ?? Infinity) : plan[name];
  // Every failure is mended, so the work that one running machine makes shows in any design.
  const work = Number(((busy / running) * requiredOf(fleet)).toPrecision(9));
  if (!Number.isFinite(work) || work < most("repairmen")) return null;
  const slack = most("warm_spares") + most("cold_spares") + fleet.machines - requiredOf(fleet);
  return { crew: most("repairmen"), work, lacksSpares: slack <= work };
}
