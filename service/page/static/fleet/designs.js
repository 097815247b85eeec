// A design is a choice of crew and stock, which the page calls a plan. These derive one request
// from another.

import { count, listed, repairmen, roundUp, rounded } from "../format.js";
import { get, listAt, set } from "../pointer.js";
import { HOURS, timeUnit, unitOf } from "../units.js";

const SEARCHED_AT = {
  repairmen: "/fleet/repair/repairmen",
  warm_spares: "/fleet/spares/warm",
  cold_spares: "/fleet/spares/cold",
};
const DECISIONS = [...Object.keys(SEARCHED_AT), "extra_from_failed"];
const REPAIRS_IN_HORIZON = 30;

/** What was decided, without what follows from it. */
export const decisionsOf = (design) =>
  Object.fromEntries([...DECISIONS, "shifts"].map((name) => [name, design[name] ?? null]));

const crewsOf = (design) => design.shifts?.map((shift) => shift.repairmen) ?? [design.repairmen];

/** The size of the crew. It is that of a shift if every shift has a number of its own. */
export const plannedCrew = (design) =>
  crewsOf(design).includes(design.repairmen) ? design.repairmen : Math.max(...crewsOf(design));

export const isSameDesign = (one, other) =>
  String(crewsOf(one)) === String(crewsOf(other)) &&
  DECISIONS.slice(1).every((name) => one[name] === other[name]);

export const sparesOf = (design) => design.warm_spares + design.cold_spares;

/** The fleet is down whenever fewer machines than this run. */
export const requiredOf = (fleet) => fleet.min_operating ?? fleet.machines;

/** The field of a design that an objective wants low. */
export const goalOf = (objective) => (objective === "max_availability" ? "unavailability" : "cost");

/** "4 repairmen and 7 spares". */
export function named(design) {
  const { warm_spares: warm, cold_spares: cold, extra_from_failed: threshold } = design;
  const stock = warm
    ? [count(warm, "warm spare"), cold && count(cold, "other spare")]
    : [cold ? count(cold, "spare") : "no spares"];
  const help = threshold ? ` (extra help from ${threshold} failed)` : "";
  return listed([crewsOf(design).some(Boolean) && crewNamed(design), ...stock]) + help;
}

export function crewNamed(design) {
  const [first, ...rest] = crewsOf(design);
  if (rest.every((crew) => crew === first))
    return repairmen(first) + (rest.length ? " on each shift" : "");
  return design.shifts
    .map(({ name, repairmen: crew }, index) => {
      return `${index ? crew : repairmen(crew)} on ${name ?? `shift ${index + 1}`}`;
    })
    .join(", ");
}

/** The best design of a search or its nearest miss, with the fields of a frontier's design too. */
export function chosenIn({ best, closest }) {
  const design = best ?? closest;
  const { availability, unavailability, operating_share, fill_rate } = design.measures;
  return {
    ...design,
    availability,
    unavailability,
    operating_share,
    fill_rate,
    feasible: best !== null,
  };
}

/** The size of a search, which is infinite if it finds its own bounds. */
export const designCount = ({ search }) =>
  [...DECISIONS.map((name) => search[name]), ...listAt(search, "/shifts")]
    .map((range) => (range ? (range.max ?? Infinity) - (range.min ?? 0) + 1 : 1))
    .reduce((product, size) => product * size);

/** Text that two requests share if they differ only in decisions that are searched anyway. */
export function identityOf(request) {
  const rest = structuredClone(request);
  for (const [name, pointer] of Object.entries(SEARCHED_AT)) {
    if (get(rest, `/search/${name}`)) set(rest, pointer, 0);
  }
  return JSON.stringify(rest);
}

/** A request's fleet, with the crew and the stock of a design. */
export function fleetWith(request, design) {
  const copy = structuredClone(request);
  for (const [name, pointer] of Object.entries(SEARCHED_AT)) {
    if (design[name] !== (get(copy, pointer) ?? 0)) set(copy, pointer, design[name]);
  }
  for (const shift of listAt(copy, "/fleet/repair/shifts")) {
    const staffed = design.shifts?.find(({ name }) => name && name === shift.name);
    if (staffed && get(copy, "/search/shifts")) shift.repairmen = staffed.repairmen;
  }
  if (get(copy, "/search/extra_from_failed")) {
    const extras = listAt(copy, "/fleet/repair/extra");
    const thresholds = extras.map((extra) => extra.from_failed ?? sparesOf(design) + 1);
    const shift = design.extra_from_failed - thresholds[0];
    extras.forEach((extra, index) => (extra.from_failed = Math.max(thresholds[index] + shift, 1)));
  }
  return copy.fleet;
}

/** A search of the designs that are within so many repairmen and spares of one design. */
export function searchAround({ search }, design, reach) {
  const range = (name, width, least = 0) =>
    search[name] && {
      min: Math.max(search[name].min ?? least, design[name] - width),
      max: Math.min(search[name].max ?? Infinity, design[name] + width),
    };
  return {
    repairmen: range("repairmen", reach.repairmen, 1),
    warm_spares: range("warm_spares", search.cold_spares ? 0 : reach.spares),
    cold_spares: range("cold_spares", reach.spares),
  };
}

/** How long the curves run unless told: the mission, or else a few dozen repairs. */
export function horizonOf(request) {
  const { mean_time, rate } = request.fleet.repair;
  const hours = (mean_time ?? 1 / rate) * HOURS[unitOf(request, "repair")];
  const repairs = (REPAIRS_IN_HORIZON * hours) / HOURS[timeUnit(request)];
  return get(request, "/constraints/mission/time") || (repairs > 0 ? roundUp(repairs) : 1);
}

/** An axis of a sweep on which breakdowns come so many times as often. */
export function failuresTimes({ fleet: { failure } }, factors) {
  const [name, power] = failure.rate ? ["rate", 1] : ["mean_time", -1];
  const values = factors.map((factor) =>
    factor === 1 ? failure[name] : rounded(failure[name] * factor ** power, 2),
  );
  return { parameter: `failure.${name}`, values };
}
