// What the page can plan. A scenario is a request to one subject's route, as it was typed. Its `page`
// holds what the API has no field for, such as the unit of each price and the origin of each value.

import { EXAMPLES, exampleOf, nameOf, titleOf } from "./examples.js";
import { FLEET } from "./fleet/index.js";
import { fieldsIn } from "./form/fields.js";
import { inputsOf } from "./form/inputs.js";
import { drop, isEdited, isMarked, isTyped, markSame, offer, put } from "./origins.js";
import { get, has, remove, set } from "./pointer.js";
import { SITE } from "./site/index.js";
import { STOREROOM } from "./storeroom/index.js";
import { unitPointer } from "./units.js";

/**
 * @typedef {object} Subject
 * @property {string} block the pointer that its scenarios have, and no others
 * @property {string} title of a report that is given none
 * @property {(scenario: any) => string} pathOf the route of its search
 * @property {any} defaults what a new scenario starts with
 * @property {{kind: string, invitation: string}} file what may be dropped on its form
 * @property {any[]} sections of its form
 * @property {any[]} cards
 * @property {any[]} detailCards
 * @property {(scenario: any) => void} lift rewrites a plain request as the form would have it
 * @property {(scenario: any) => any} requestOf the reverse
 * @property {(message: any, scenario: any) => string} inWords says a warning or an error
 * @property {(scenario: any, signal: AbortSignal, actions: any) => Promise<any>} present
 */

/** @type {Subject[]} */
const SUBJECTS = [STOREROOM, SITE, FLEET];

/** Scenarios of version 1 have no origins. */
const VERSION = 2;

/** What was typed here means the same for every subject. */
const COMMON = ["/page/title", "/page/author", "/page/currency", "/page/target/share"];

export const subjectOf = (scenario) => SUBJECTS.find(({ block }) => has(scenario, block)) ?? FLEET;

/** @param {Subject} subject */
export function blank(subject = FLEET) {
  const scenario = { page: { version: VERSION } };
  offer(scenario, subject.defaults, "default");
  return scenario;
}

/** The scenario for a link of any release, an example, or a plain request. */
export function opened(given) {
  if (get(given, "/page/version") === VERSION) return given;
  const scenario = has(given, "/page/version") ? structuredClone(given) : lifted(given);
  const fields = fieldsIn(subjectOf(given).sections, scenario);
  const example = exampleOf(scenario) ?? nameOf(given);
  if (has(given, "/page/version")) markFromSnapshots(scenario);
  for (const { pointer, follows } of fields) {
    if (!follows || isMarked(scenario, pointer)) continue;
    const value = get(scenario, pointer);
    const isFollowing = JSON.stringify(value) === JSON.stringify(follows(scenario));
    put(scenario, pointer, value, isFollowing ? "default" : example ? "example" : "typed");
  }
  if (example) markSame(scenario, lifted(EXAMPLES[example]), "example");
  if (has(given, "/page/version")) fields.forEach((field) => keepTypedUnit(field, scenario));
  set(scenario, "/page/example", example);
  set(scenario, "/page/version", VERSION);
  return scenario;
}

/** Version 1 kept a copy of what a file gave, and of what was assumed. */
function markFromSnapshots(scenario) {
  markSame(scenario, get(scenario, "/page/assumed") ?? {}, "default");
  remove(scenario, "/page/assumed");
  if (!has(scenario, "/page/file")) return;
  const { fleet, site, ...file } = get(scenario, "/page/file") ?? {};
  const isOnCalendar = Boolean(fleet?.repair?.mean_time && !fleet.repair.shifts);
  set(scenario, "/page/file", { ...file, counts_hours_off_duty: isOnCalendar });
  markSame(scenario, { ...(fleet && { fleet }), ...(site && { site }) }, "file");
  if (fleet?.machines) offer(scenario, { fleet: { machines: fleet.machines } }, "file");
  if (has(scenario, "/site/parts")) put(scenario, "/site/parts", scenario.site.parts, "file");
}

/** A typed number keeps its unit, even one that is still a file's. A budget was by the day. */
function keepTypedUnit(field, scenario) {
  const { kind, pointer, units } = field;
  const isTiming = kind === "timing";
  const numbers = isTiming ? [`${pointer}/mean_time`, `${pointer}/rate`] : units ? [pointer] : [];
  if (!numbers.some((each) => isTyped(scenario, each))) return;
  const at = isTiming ? `${pointer}/unit` : unitPointer(field);
  const unit = get(scenario, at) ?? (pointer === "/constraints/max_cost" ? "day" : undefined);
  if (unit) put(scenario, at, unit, "typed");
}

function lifted(request) {
  const scenario = { ...structuredClone(request), page: {} };
  subjectOf(request).lift(scenario);
  return scenario;
}

/**
 * What a file about a subject starts from: the present scenario, without an example's numbers.
 * @param {any} present
 * @param {Subject} subject
 * @param {{keepsEditedExample?: boolean}} options if so, the example's numbers stay, marked as such
 */
export function startFrom(present, subject, { keepsEditedExample = false } = {}) {
  if (subjectOf(present) !== subject) {
    const scenario = blank(subject);
    const meaning = "/page/target/meaning";
    const meanings = fieldsIn(subject.sections, scenario).find((each) => each.pointer === meaning);
    const shared = get(present, meaning) in (meanings?.options ?? {}) ? [meaning] : [];
    for (const pointer of [...COMMON, ...shared, "/costs/holding_rate"])
      if (isTyped(present, pointer)) put(scenario, pointer, get(present, pointer), "typed");
    return scenario;
  }
  const scenario = structuredClone(present);
  if (!exampleOf(scenario) || (keepsEditedExample && isEdited(scenario))) return scenario;
  drop(scenario, "example");
  remove(scenario, "/page/example");
  offer(scenario, subject.defaults, "default");
  return scenario;
}

/** What must be said of a scenario that began as an example, and nothing of any other. */
export function exampleWarning(scenario) {
  const name = exampleOf(scenario);
  if (!name) return "";
  const inputs = inputsOf(subjectOf(scenario).sections, scenario);
  if (inputs.every(({ origin }) => origin === "example" || origin === "default"))
    return `This is the example “${titleOf(name)}”. Its numbers are made up.`;
  const kept = inputs.filter(({ origin }) => origin === "example").map(({ field }) => field.name);
  return kept.length
    ? `This is still an example. These are the made-up numbers of “${titleOf(name)}”, not yours: ${kept.join(", ")}.`
    : "";
}
