// A scenario is a request to /optimize, with `over_time` for the page's curves. These derive
// the other requests from it.

import { HOURS, roundUp } from "./format.js";
import { get, listAt, remove, set } from "./pointer.js";

const SEARCHED_AT = {
  repairmen: "/fleet/repair/repairmen",
  warm_spares: "/fleet/spares/warm",
  cold_spares: "/fleet/spares/cold",
};
const DECISIONS = [...Object.keys(SEARCHED_AT), "extra_from_failed"];
const REPAIRS_IN_HORIZON = 30;
const SWEEP_FACTORS = [0.5, 0.625, 0.75, 0.875, 1, 1.25, 1.5, 2];

export const timeUnit = (scenario) => get(scenario, "/fleet/time_unit") ?? "hour";

/** The unit of a block of the fleet, such as "repair". */
export const unitOf = (scenario, block) =>
  get(scenario, `/fleet/${block}/unit`) ?? timeUnit(scenario);

/** The request to /optimize. */
export function requestOf({ over_time, ...request }) {
  return { ...request, search: request.search ?? {} };
}

export const designCount = (scenario) =>
  DECISIONS.map((name) => get(scenario, `/search/${name}`))
    .map((range) => (range ? range.max - range.min + 1 : 1))
    .reduce((product, size) => product * size);

/** Text that two requests share if they differ only in decisions that are searched anyway. */
export function identityOf(request) {
  const rest = structuredClone(request);
  for (const [name, pointer] of Object.entries(SEARCHED_AT)) {
    if (get(rest, `/search/${name}`)) remove(rest, pointer);
  }
  return JSON.stringify(rest);
}

/** The field of a design that an objective wants low. */
export const goalOf = (objective) => (objective === "max_availability" ? "unavailability" : "cost");

export const sparesOf = (design) => design.warm_spares + design.cold_spares;

/** The fleet is down whenever fewer machines than this run. */
export const requiredOf = (fleet) => fleet.min_operating ?? fleet.machines;

export const isSameDesign = (one, other) => DECISIONS.every((name) => one[name] === other[name]);

/** The scenario's fleet, with the crew and the stock of a design. */
export function fleetWith(scenario, design) {
  const copy = structuredClone(scenario);
  for (const [name, pointer] of Object.entries(SEARCHED_AT)) {
    if (design[name] !== (get(copy, pointer) ?? 0)) set(copy, pointer, design[name]);
  }
  if (get(copy, "/search/extra_from_failed")) {
    const extras = listAt(copy, "/fleet/repair/extra");
    const thresholds = extras.map((extra) => extra.from_failed ?? sparesOf(design) + 1);
    const shift = design.extra_from_failed - thresholds[0];
    extras.forEach((extra, index) => (extra.from_failed = Math.max(thresholds[index] + shift, 1)));
  }
  return copy.fleet;
}

/** A search of the designs that are within `reach` repairmen and spares of one design. */
export function searchAround(scenario, design, reach) {
  const range = (name, width) => {
    const [own, searched] = [design[name], get(scenario, `/search/${name}`)];
    return (
      searched && {
        min: Math.max(searched.min, own - width),
        max: Math.min(searched.max, own + width),
      }
    );
  };
  return {
    repairmen: range("repairmen", reach),
    warm_spares: range("warm_spares", get(scenario, "/search/cold_spares") ? 0 : reach),
    cold_spares: range("cold_spares", reach),
    extra_from_failed: range("extra_from_failed", 0),
  };
}

/** The request to /transient. By default it spans the mission, or else a few dozen repairs. */
export function transientOf(scenario, fleet) {
  const { mean_time, rate } = fleet.repair;
  const repair =
    ((mean_time ?? 1 / rate) * HOURS[unitOf(scenario, "repair")]) / HOURS[timeUnit(scenario)];
  const horizon =
    get(scenario, "/constraints/mission/time") || roundUp(REPAIRS_IN_HORIZON * repair);
  return { horizon, ...scenario.over_time, fleet };
}

/** A sweep for a scenario that has none: failures from twice as often to half as often. */
export function suggestedSweep({ fleet: { failure } }) {
  const name = failure.rate ? "rate" : "mean_time";
  const values = SWEEP_FACTORS.map((factor) =>
    factor === 1 ? failure[name] : Number((factor * failure[name]).toPrecision(3)),
  );
  return [{ parameter: `failure.${name}`, values }];
}
