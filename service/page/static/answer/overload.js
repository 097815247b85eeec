// Whether a search failed because its crews are too small for the work.

import { get } from "../pointer.js";
import { requiredOf } from "../scenario.js";

/**
 * If even the largest `crew` tried cannot keep up: the `work`, in repairmen, that the required
 * machines make, and whether the largest stock also `lacksSpares` for the units being mended.
 */
export function overloadOf({ scenario, chosen }) {
  const { fleet, constraints } = scenario;
  const isBudgetAlone = Object.keys(constraints ?? {}).every((name) => name === "max_cost");
  const { mean_busy_repairmen: busy, mean_operating: running, mean_waiting } = chosen.measures;
  if (chosen.feasible || isBudgetAlone || !mean_waiting) return null;
  const most = (name) => get(scenario, `/search/${name}/max`) ?? chosen[name];
  // Every failure is mended, so the work that one running machine makes shows in any design.
  const work = Number(((busy / running) * requiredOf(fleet)).toPrecision(9));
  if (!Number.isFinite(work) || work < most("repairmen")) return null;
  const slack = most("warm_spares") + most("cold_spares") + fleet.machines - requiredOf(fleet);
  return { crew: most("repairmen"), work, lacksSpares: slack <= work };
}
