// A site's scenario is a request to /site/optimize as it was typed, with the same `page` as a fleet's.

import { fieldsIn } from "../form/fields.js";
import { liftTarget } from "../form/shared.js";
import { get, has, listAt, set } from "../pointer.js";
import { converted, factorOf, keepUnits } from "../units.js";
import { MEANINGS, SECTIONS, USUAL_PRECISION, meaningOf, objectiveOf } from "./questions.js";

export const fieldsOf = (scenario) => fieldsIn(SECTIONS, scenario);

/** The scenario that asks what a plain request does. Anything else is a scenario already. */
export function opened(request) {
  if (has(request, "/page/version")) return request;
  const scenario = { ...structuredClone(request), page: { version: 1 } };
  // To the API, the stock is searched unless it is said not to be. To a tick box, it is the reverse.
  set(scenario, "/search/spares", get(scenario, "/search/spares") ?? true);
  liftTarget(scenario, MEANINGS);
  keepUnits(
    fieldsOf(scenario).filter(({ pointer }) => has(scenario, pointer)),
    scenario,
  );
  return scenario;
}

export function requestOf(scenario) {
  const { page, ...request } = converted(fieldsOf(scenario), scenario, factorOf);
  const meaning = MEANINGS[meaningOf(scenario)];
  if (meaning) set(request, meaning.pointer, page.target.share);
  request.precision ??= USUAL_PRECISION;
  request.objective ??= objectiveOf(scenario);
  request.search = { spares: false, ...request.search };
  // The search replaces it, so it need not be known.
  for (const crew of listAt(request, "/site/crews")) crew.repairmen ??= 1;
  return request;
}

/** Whether the scenario says what the site has today. */
export const knowsToday = (scenario) =>
  listAt(scenario, "/site/crews").every((crew) => has(crew, "/repairmen")) &&
  (!get(scenario, "/search/spares") || listAt(scenario, "/site/parts").some((part) => part.spares));

/** A site with the parts of a list. What the reader has said of its fleets and crews stays. */
export function withParts(present, { time_unit, parts, fleets, crews }, file) {
  const isOwn = has(present, "/site") && !has(present, "/page/example");
  const scenario = isOwn ? structuredClone(present) : { page: { version: 1 } };
  const entries = (list, names) =>
    names.map(
      (name) => listAt(scenario, `/site/${list}`).find((each) => each.name === name) ?? { name },
    );
  return {
    ...scenario,
    site: { time_unit, fleets: entries("fleets", fleets), crews: entries("crews", crews), parts },
    search: { ...(scenario.search ?? { repairmen: crews.length > 0 }), spares: true },
    page: { ...scenario.page, picked: undefined, file },
  };
}

/** A site whose fleets are the groups of some work orders. Each fails and is mended as a whole. */
export function fromGroups(site, file, repairmen) {
  const withoutDefaults = (entry) =>
    Object.fromEntries(Object.entries(entry).filter(([, value]) => value));
  const fleets = site.fleets.map(withoutDefaults);
  const crews = site.crews.map((crew) => withoutDefaults({ ...crew, repairmen }));
  return {
    site: { ...site, fleets, crews },
    search: { repairmen: true, spare_machines: true },
    page: { version: 1, file: { ...file, site: structuredClone({ fleets, crews }) } },
  };
}

/** The spares of each part at a point of the frontier, which lists only what changes. */
function stockAt(frontier, index, partCount) {
  const spares = Array(partCount).fill(0);
  for (const { changed_parts, changed_spares } of frontier.slice(0, index + 1))
    changed_parts.forEach((part, at) => (spares[part] = changed_spares[at]));
  return spares;
}

/** A site, with the stock, the crews and the spare machines of a point of its frontier. */
export function siteAt(site, frontier, index) {
  const { repairmen, spare_machines } = frontier[index];
  const given = (list, key, values) =>
    listAt(site, `/${list}`).map((entry, at) => ({ ...entry, [key]: values[at] }));
  return {
    ...site,
    parts: given("parts", "spares", stockAt(frontier, index, site.parts.length)),
    crews: given("crews", "repairmen", repairmen),
    fleets: given("fleets", "spare_machines", spare_machines),
  };
}
