// Between a site's scenario and its request.

import { fieldsIn } from "../form/fields.js";
import { get, has, listAt, remove, set } from "../pointer.js";
import { chosenMeaning, liftTarget, placeTarget } from "../targets.js";
import { converted, factorOf, keepUnits } from "../units.js";
import { isStaffed } from "./crews.js";
import { placeKinds } from "./kinds.js";
import { SECTIONS, USUAL_PRECISION, decidesCrews, objectiveOf } from "./questions.js";
import { MEANINGS } from "./targets.js";

export const fieldsOf = (scenario) => fieldsIn(SECTIONS, scenario);

export function lift(scenario) {
  // To the API, the stock is searched unless it is said not to be. To a tick box, it is the reverse.
  set(scenario, "/search/spares", get(scenario, "/search/spares") ?? true);
  liftTarget(scenario, MEANINGS);
  keepUnits(
    fieldsOf(scenario).filter(({ pointer }) => has(scenario, pointer)),
    scenario,
  );
}

export function requestOf(scenario) {
  const { page, ...request } = converted(fieldsOf(scenario), scenario, factorOf);
  placeTarget(request, scenario, MEANINGS[chosenMeaning(scenario)]);
  placeKinds(request);
  // Confidence is in meeting a target.
  if (!Object.values(MEANINGS).some(({ pointer }) => get(request, pointer)))
    remove(request, "/constraints/confidence");
  request.precision ??= USUAL_PRECISION;
  request.objective ??= objectiveOf(scenario);
  request.search = { spares: false, ...request.search };
  if (!decidesCrews(scenario)) delete request.search.repairmen;
  // The search replaces it, so it need not be known.
  for (const crew of listAt(request, "/site/crews")) crew.repairmen ??= 1;
  return request;
}

/** Whether the scenario says what the site has today. */
export const knowsToday = (scenario) =>
  listAt(scenario, "/site/crews").every((crew) => has(crew, "/repairmen") || isStaffed(crew)) &&
  (!get(scenario, "/search/spares") || listAt(scenario, "/site/parts").some((part) => part.spares));

/** The spares of each part at a point of the frontier, which lists only what changes. */
function stockAt(frontier, index, partCount) {
  const spares = Array(partCount).fill(0);
  for (const { changed_parts, changed_spares } of frontier.slice(0, index + 1))
    changed_parts.forEach((part, at) => (spares[part] = changed_spares[at]));
  return spares;
}

/** The frontier, each point with the number of its `spareParts`. */
export function counted(frontier) {
  const spares = [];
  let spareParts = 0;
  return frontier.map((point) => {
    point.changed_parts.forEach((part, at) => {
      spareParts += point.changed_spares[at] - (spares[part] ?? 0);
      spares[part] = point.changed_spares[at];
    });
    return { ...point, spareParts };
  });
}

/** A site, with the stock, the crews and the spare machines of a point of its frontier. */
export function siteAt(site, frontier, index) {
  const { repairmen, spare_machines } = frontier[index];
  const given = (list, key, values) =>
    listAt(site, `/${list}`).map((entry, at) => ({ ...entry, [key]: values[at] }));
  return {
    ...site,
    parts: given("parts", "spares", stockAt(frontier, index, site.parts?.length ?? 0)),
    crews: given("crews", "repairmen", repairmen),
    fleets: given("fleets", "spare_machines", spare_machines),
  };
}
