// A fleet with peaks, planned work or absence is asked as a site of one fleet and one crew.

import { Problem } from "../api.js";
import { get, isWithin, pathOf } from "../pointer.js";
import { HOURS, scaled, timeUnit } from "../units.js";
import { hasPeaks, hoursFor, isDistance, servicesIn } from "./questions.js";

const CREW = "Repair crew";
const USUAL_HOLDING_RATE = 0.2;
const OF_A_TIME = ["rate", "mean_time", "unit", "scv", "distribution", "sample_size"];

/** The place in the form of each place in the site's request. The first that holds one applies. */
const PLACES = [
  ["/site/fleets/0/required", "/depot/peaks"],
  ["/site/fleets/0/planned_work", "/depot/planned_work"],
  ["/site/fleets/0/price", "/costs/spare_price"],
  ["/site/fleets/0/spare_machines", "/fleet/spares/cold"],
  ["/site/fleets/0", "/fleet"],
  ["/site/crews/0/absence", "/depot/absence"],
  ["/site/crews/0/wage", "/page/wage"],
  ["/site/crews/0", "/fleet/repair"],
];

/** Whether a scenario has something that only a site's simulation follows. */
export const isDepot = (scenario, fleetRequest) =>
  !get(scenario, "/page/no_repair") &&
  (hasPeaks(scenario) ||
    servicesIn(scenario).length > 0 ||
    Boolean(get(scenario, "/depot/absence") || fleetRequest.constraints?.min_peak_availability));

/** The request to /site/optimize. What that cannot take is refused at its field, never dropped. */
export function siteRequestOf(scenario, { history, over_time, ...fleetRequest }) {
  const rest = structuredClone(fleetRequest);
  const take = (block, ...keys) =>
    Object.fromEntries(
      keys.map((key) => {
        const value = block?.[key];
        if (block) delete block[key];
        return [key, value];
      }),
    );
  const { fleet, costs = {}, search, constraints } = rest;
  const { machines, operating_hours } = take(fleet, "machines", "operating_hours");
  const { spare_price = 0, cold_spare_owned = 0 } = take(costs, "spare_price", "cold_spare_owned");
  const prices = take(costs, "holding_rate", "missing_machine");
  const yearly = (cold_spare_owned * HOURS.year) / HOURS[timeUnit(rest)];
  const wage = costs.busy_repairman;
  if (wage === costs.idle_repairman) take(costs, "busy_repairman", "idle_repairman");
  const own = {
    name: "Machines",
    machines,
    ...take(fleet, "min_operating", "usage"),
    ...(hasPeaks(scenario)
      ? { required: requiredIn(scenario, machines, operating_hours) }
      : { operating_hours }),
    spare_machines: take(fleet.spares, "cold").cold,
    // A site prices a spare only through what it costs to buy.
    price: spare_price + yearly / (prices.holding_rate ?? USUAL_HOLDING_RATE),
    failure: take(fleet.failure, ...OF_A_TIME),
    repair: { ...take(fleet.repair, ...OF_A_TIME), crew: CREW },
    planned_work: servicesIn(scenario).map((each) => plannedWork(each, scenario)),
  };
  const crew = take(fleet.repair, "repairmen", "shifts");
  const targets = ["availability", "peak_availability", "operating_share"].map((m) => `min_${m}`);
  const request = {
    site: {
      ...take(fleet, "time_unit"),
      fleets: [own],
      crews: [{ name: CREW, ...crew, wage, absence: get(scenario, "/depot/absence") }],
    },
    costs: prices,
    constraints: take(constraints, ...targets, "confidence", "max_cost"),
    search: { spares: false, spare_machines: !!search.cold_spares, repairmen: !!search.repairmen },
    ...take(rest, "objective", "seed", "precision"),
  };
  if (fleet.repair.at_shift_end === "pause") delete fleet.repair.at_shift_end;
  refuse(pointersIn(rest), scenario);
  return JSON.parse(JSON.stringify(request));
}

/** The peaks come first, so that a fault in one keeps its index. */
function requiredIn(scenario, machines, hours = [{}]) {
  const offPeak = get(scenario, "/depot/off_peak");
  return [
    ...(get(scenario, "/depot/peaks") ?? [{}]).map((span) => ({ machines, ...span })),
    ...(offPeak ? hours.map((span) => ({ ...span, machines: offPeak })) : []),
  ];
}

function plannedWork({ every, unit = "hour", ...service }, scenario) {
  const interval = isDistance(unit)
    ? { time: scaled(every, hoursFor(unit, scenario)), unit: "hour" }
    : { time: every, unit, clock: unit === "hour" ? "running" : "calendar" };
  return { ...service, every: interval, unit: "hour", crew: CREW };
}

function pointersIn(value, at = "") {
  if (!(value instanceof Object)) return [undefined, null, false].includes(value) ? [] : [at];
  return Object.entries(value).flatMap(([key, inner]) => pointersIn(inner, `${at}/${key}`));
}

function refuse(pointers, scenario) {
  const detail = "This cannot be combined with busier hours, services or absence.";
  const typedAt = (pointer) =>
    get(scenario, pointer) !== undefined
      ? pointer
      : isWithin(pointer, "/constraints")
        ? "/page/target/meaning"
        : "/page/staff_each_shift";
  const errors = [...new Set(pointers.map(typedAt))].map((pointer) => ({ pointer, detail }));
  if (errors.length) throw new Problem(422, detail, errors);
}

/** A warning or an error about the site, as one about the form. */
export function inForm(message) {
  const pointer = message.pointer ?? (message.path && `/${message.path.replaceAll(".", "/")}`);
  const [from, to] = PLACES.find(([place]) => pointer && isWithin(pointer, place)) ?? [];
  if (!from) return message;
  const moved = to + pointer.slice(from.length);
  return { ...message, pointer: moved, path: pathOf(moved) };
}
