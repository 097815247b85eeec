// The scenarios that follow from a fit of work orders: one fleet, or a site of their kinds.

import { FAILURE_DISTANCE } from "../depot/questions.js";
import { packed } from "../fleet/history.js";
import { FLEET } from "../fleet/index.js";
import { listed, rounded } from "../format.js";
import { notesFrom } from "../notes.js";
import { forget, isTyped, offer, put, withFile } from "../origins.js";
import { get, has, listAt } from "../pointer.js";
import { SITE } from "../site/index.js";
import { CREW } from "../site/kinds.js";
import { startFrom } from "../subjects.js";
import { HOURS } from "../units.js";
import { inWords } from "./messages.js";

const USUAL_CONFIDENCE = 0.9;
const BLOCKS = ["failure", "repair"];
/** These make sense only together, so they have one source. */
const OF_A_TIME = ["rate", "mean_time", "unit", "scv", "distribution", "sample_size"];
const NO_KIND = "No kind given";

export const kindName = ({ name }) => name.trim() || NO_KIND;

/** Each label of a button, and the function that makes its scenario. */
export function usesOf(fit, scenario) {
  const isKinds = fit.groups?.length > 1;
  const asFleet = (keepsTyped) => (present, _, file) => withTimes(present, fit, file, keepsTyped);
  const hasOwnTimes = BLOCKS.some(
    (block) => fit[block] && isTimeTyped(scenario, `/fleet/${block}`),
  );
  return [
    isKinds && ["Plan these kinds as a site", asSite],
    [isKinds ? "Plan them as one fleet" : "Use these times", asFleet(false)],
    hasOwnTimes && ["Keep the times that I typed", asFleet(true)],
  ].filter(Boolean);
}

const isTimeTyped = (scenario, at) =>
  ["mean_time", "rate"].some((key) => isTyped(scenario, `${at}/${key}`));

/** The reader's own scenario, with all that the file says of the fleet. */
function withTimes(present, fit, file, keepsTyped) {
  const start = startFrom(present, FLEET);
  const fleet = {
    ...(fit.observation && { machines: fit.observation.machines }),
    ...(fit.observation?.spares && { spares: { cold: fit.observation.spares } }),
    ...(fit.operating_hours && { operating_hours: fit.operating_hours }),
    repair: crewOf(fit, file),
  };
  /** @type {any} */
  const given = { fleet };
  if (fit.planned_work) given.depot = { planned_work: servicesOf(fit, fit.planned_work) };
  for (const block of BLOCKS) {
    if (!fit[block] || (keepsTyped && isTimeTyped(start, `/fleet/${block}`))) continue;
    for (const key of OF_A_TIME) forget(start, `/fleet/${block}/${key}`);
    const { shifts, ...time } = timingOf(fit, fit[block], block);
    fleet[block] = { ...fleet[block], ...time };
    if (block !== "failure") continue;
    for (const pointer of ["/page/failure_clock", FAILURE_DISTANCE]) forget(start, pointer);
    given.page = { failure_clock: fit.operating_hours ? "running" : "calendar" };
  }
  if (!Object.keys(fleet.repair).length) Reflect.deleteProperty(fleet, "repair");
  const counts_hours_off_duty = Boolean(fit.repair && !fit.repair.shifts);
  const history = fit.history && packed(fit.history);
  const scenario = withFile(start, given, { ...file, counts_hours_off_duty, history });
  for (const block of BLOCKS)
    if (!has(scenario, `/fleet/${block}/unit`))
      offer(scenario, { fleet: { [block]: FLEET.defaults.fleet[block] } }, "default");
  offer(scenario, { constraints: { confidence: USUAL_CONFIDENCE } }, "default");
  const wage = "/site/crews/0/wage";
  if (listAt(present, "/site/crews").length === 1) carry(present, wage, scenario, "/page/wage");
  return scenario;
}

/** A site whose fleets are the file's kinds. A time that a kind lacks is left to be typed. */
function asSite(present, fit, file) {
  const start = startFrom(present, SITE);
  const fleets = fit.groups.map((group) => {
    const { shifts, ...repair } = group.repair ? timingOf(fit, group.repair) : {};
    const { scv, distribution, ...failure } = group.failure
      ? timingOf(fit, group.failure, "failure")
      : {};
    return {
      name: kindName(group),
      ...(group.observation && { machines: group.observation.machines }),
      ...(group.observation?.spares && { spare_machines: group.observation.spares }),
      ...(fit.operating_hours && { operating_hours: fit.operating_hours }),
      failure: { unit: "day", ...failure },
      repair: { unit: "hour", ...repair },
      ...(group.planned_work && {
        planned_work: group.planned_work.map((work) => ({ ...work, unit: fit.time_unit })),
      }),
    };
  });
  const [crew, ...others] = listAt(start, "/site/crews");
  const crews = [{ name: crew && !others.length ? crew.name : CREW, ...crewOf(fit, file) }];
  const notes = [...file.notes, ...notesOnKinds(fit)];
  const given = { site: { fleets, crews }, search: { repairmen: true, spare_machines: true } };
  const scenario = withFile(start, given, { ...file, notes });
  for (const pointer of ["/site/parts", "/search/spares"]) forget(scenario, pointer);
  offer(scenario, { constraints: { confidence: USUAL_CONFIDENCE } }, "default");
  carry(present, "/page/wage", scenario, "/site/crews/0/wage");
  return scenario;
}

/** Planned work as the form has it, in hours. */
function servicesOf(fit, plannedWork) {
  const inHours = (time) => rounded(time * HOURS[fit.time_unit], 4);
  return plannedWork.map(({ name, every, mean_time, scv }) => ({
    name,
    every: inHours(every.time),
    unit: "hour",
    mean_time: inHours(mean_time),
    scv: rounded(scv, 4),
  }));
}

/** Repairs that go on at any hour show a crew that works round the clock. With none, nothing does. */
function crewOf({ repair }, file) {
  const told = file.options.query ?? {};
  const shifts = repair ? (repair.shifts ?? null) : told.crew_hours;
  return {
    ...(told.repairmen !== undefined && { repairmen: told.repairmen }),
    ...(shifts !== undefined && { shifts }),
  };
}

/** The pay of one crew is the same whether its machines are one fleet or several. */
function carry(from, pointer, to, place) {
  if (!isTyped(from, pointer) || isTyped(to, place)) return;
  const unitAt = (wage) => `/page/units/${wage === "/page/wage" ? "page.wage" : "wage"}`;
  put(to, place, get(from, pointer), "typed");
  put(to, unitAt(place), get(from, unitAt(pointer)) ?? "hour", "typed");
}

/** What is said of the whole file is not said again of each kind. */
function notesOnKinds({ groups, warnings }) {
  const isNew = ({ code }) => warnings.every((each) => each.code !== code);
  const own = groups.flatMap((group) =>
    notesFrom(group.warnings.filter(isNew), (warning) => `${kindName(group)}: ${inWords(warning)}`),
  );
  const shaped = groups.filter(({ failure }) => failure && failure.distribution !== "exponential");
  const message =
    "At a site, machines break down purely at random, so only the average was kept of the " +
    `times between breakdowns of ${listed(shaped.map(kindName))}.`;
  const serviced = groups.filter((group) => group.planned_work).map(kindName);
  const planned = `The crew also does the planned work that the file shows on ${listed(serviced)}.`;
  return [
    ...own,
    ...(serviced.length ? [{ code: "planned_work", severity: "note", message: planned }] : []),
    ...(shaped.length ? [{ code: "assumed_exponential", severity: "caution", message }] : []),
  ];
}

/**
 * A fitted time in a unit that is easy to read, to the digits that an estimate deserves.
 * @returns {any}
 */
function timingOf(fit, { mean_time, scv, distribution, ...rest }, block = "repair") {
  const hours = mean_time * HOURS[fit.time_unit];
  const unit =
    block === "failure" && !fit.operating_hours && hours > 3 * HOURS.day ? "day" : "hour";
  const shape = distribution === "exponential" ? {} : { scv: rounded(scv, 4), distribution };
  return { ...rest, ...shape, unit, mean_time: rounded(hours / HOURS[unit], 4) };
}
