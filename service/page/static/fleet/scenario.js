// Between a fleet's scenario and its request. `over_time` holds the options of the curves.

import { FAILURE_DISTANCE, hoursFor } from "../depot/questions.js";
import { chosenIn } from "../form/controls.js";
import { get, has, listAt, remove, set } from "../pointer.js";
import { liftTarget, placeTarget } from "../targets.js";
import { converted, factorOf, keepUnits, scaled, timeUnit, unitOf } from "../units.js";
import { spanText, spelledOut } from "../week.js";
import { historyOf } from "./history.js";
import { fieldsByPath } from "./names.js";
import { FAILURE_CLOCK, SECTIONS, hasMission, runningShare } from "./questions.js";
import { MEANINGS, meaningOf } from "./targets.js";

const WAGES = ["/costs/busy_repairman", "/costs/idle_repairman"];

export const DEFAULTS = {
  fleet: { time_unit: "year", failure: { unit: "day" }, repair: { unit: "hour" } },
  search: { repairmen: {}, cold_spares: {} },
};

export const fieldsOf = (scenario) => fieldsByPath(SECTIONS, scenario);

export function lift(scenario) {
  const wage = get(scenario, "/costs/busy_repairman");
  if (wage && wage === get(scenario, "/costs/idle_repairman")) {
    set(scenario, "/page/wage", wage);
    for (const price of WAGES) remove(scenario, price);
  }
  if (isLastTimeBuy(scenario)) set(scenario, "/page/no_repair", true);
  liftTarget(scenario, scenario.page.no_repair ? { mission: MEANINGS.mission } : MEANINGS);
  if (FAILURE_CLOCK.shown?.(scenario)) set(scenario, FAILURE_CLOCK.pointer, "running");
  const swept = listAt(scenario, "/sweep").map((axis) => axis?.parameter);
  const given = [...fieldsOf(scenario)].filter(
    ([path, { pointer }]) => has(scenario, pointer) || swept.includes(path),
  );
  keepUnits(
    given.map(([, field]) => field),
    scenario,
  );
  for (const block of ["failure", "repair"]) {
    const timing = get(scenario, `/fleet/${block}`);
    if (timing instanceof Object) timing.unit ??= unitOf(scenario, block);
  }
  // The cost of an average hour would be mistaken for that of an hour on duty.
  if (has(scenario, "/fleet/repair/shifts") && timeUnit(scenario) === "hour")
    set(scenario, "/fleet/time_unit", "year");
}

const isLastTimeBuy = (request) =>
  get(request, "/fleet/repair/repairmen") === 0 &&
  has(request, MEANINGS.mission.pointer) &&
  !["/search/repairmen", "/fleet/repair/extra", "/fleet/repair/shifts"].some((at) =>
    get(request, at),
  );

/** What a field's typed value is multiplied by for the API, which counts lifetimes in running time. */
export function conversionOf(field, scenario) {
  const power = { "/fleet/failure/mean_time": 1, "/fleet/failure/rate": -1 }[field.pointer];
  const distance = get(scenario, FAILURE_DISTANCE);
  if (power && distance) return hoursFor(distance, scenario) ** power;
  if (!power || chosenIn(FAILURE_CLOCK, scenario) !== "calendar") return factorOf(field, scenario);
  const running = runningShare(scenario);
  return running > 0 ? running ** power : 1;
}

/** The request to /optimize, with the `over_time` of the curves. */
export function requestOf(scenario) {
  const fields = fieldsOf(scenario);
  const { page, depot, ...request } = converted(fields.values(), scenario, conversionOf);
  for (const axis of listAt(request, "/sweep")) {
    const field = fields.get(axis?.parameter);
    if (field)
      axis.values = listAt(axis, "/values").map((value) =>
        scaled(value, conversionOf(field, scenario)),
      );
  }
  request.search ??= {};
  placeTarget(request, scenario, MEANINGS[meaningOf(scenario)]);
  if (!hasMission(scenario)) remove(request, "/constraints/mission");
  // Confidence is in meeting a target.
  if (!Object.keys(request.constraints ?? {}).some((name) => name !== "confidence"))
    delete request.constraints;
  if (page.no_repair) {
    set(request, "/fleet/repair", { repairmen: 0 });
    for (const name of ["repairmen", "shifts", "extra_from_failed"]) delete request.search[name];
    for (const price of ["missing_machine", "downtime", "per_repair"])
      remove(request, `/costs/${price}`);
    // The fewest spares that will do are the cheapest at any price.
    if (!get(request, "/costs/spare_price")) set(request, "/costs/spare_price", 1);
    return request;
  }
  for (const price of WAGES) set(request, price, get(request, price) ?? page.wage);
  // The search replaces it, so it need not be known.
  if (!has(request, "/fleet/repair/repairmen")) set(request, "/fleet/repair/repairmen", 1);
  set(request, "/history", historyOf(scenario) ?? request.history);
  if (page.staff_each_shift) staffEachShift(request);
  return request;
}

function staffEachShift({ fleet: { repair }, search }) {
  if (!(repair.shifts?.length > 1)) return;
  for (const [index, span] of spelledOut(repair.shifts).entries())
    repair.shifts[index].name ??= spanText(span);
  search.shifts ??= repair.shifts.map(({ name }) => ({ name }));
  delete search.repairmen;
}

/** Whether the form says what the fleet has today. */
export const knowsToday = (scenario) =>
  has(scenario, get(scenario, "/page/no_repair") ? "/fleet/spares" : "/fleet/repair/repairmen");
