// Targets and budgets: how the form asks for them, and how an answer speaks of them.
//
// The form has one target, a share with a choice of what it means. Each subject lists its meanings.

import * as field from "./form/fields.js";
import { allBut, listed, percentage } from "./format.js";
import { get, has, remove, set } from "./pointer.js";

/**
 * @typedef {object} Meaning
 * @property {string} pointer of its constraint in a request
 * @property {string} label of the field for a further target of this kind
 * @property {string} [name] stands for that field away from the form
 * @property {(share: string, request: any) => string} does what a plan does to meet it
 * @property {(scenario: any) => boolean} [isOffered] if not, the form shows it only while it is in use
 * @property {(plan: any) => number | null} [shortfall] Default: 1 less the measure of this key
 *
 * @typedef {Record<string, Meaning>} Meanings
 *
 * @typedef {object} Limit any other constraint
 * @property {string} pointer
 * @property {(value: number, request: any) => string} does
 * @property {(plan: any) => number} [spent] what a plan takes, if it is a budget
 */

const SHARE = "/page/target/share";
const MEANING = "/page/target/meaning";

/** Rounding must not put a plan over a budget that it just meets. */
const SLACK = 1 + 1e-9;

export const hasTarget = (scenario) => has(scenario, SHARE);

export const chosenMeaning = (scenario) => get(scenario, MEANING);

/**
 * The share and its meaning. They are `needed` when nothing else makes a spare worth having.
 * @param {Meanings} meanings
 * @param {{needed: (scenario: any) => any, share?: object, meaning?: object}} traits
 */
export function targetFields(meanings, { needed, share, meaning }) {
  const sentence = ([key, { does }]) => [
    key,
    (scenario) => {
      const typed = get(scenario, SHARE);
      return does(Number.isFinite(typed) ? percentage(typed) : "…%", scenario);
    },
  ];
  return [
    field.target(SHARE, "I want at least", { name: "Target", needed, ...share }),
    field.radios(MEANING, "By that I mean a plan that", {
      name: "What the target means",
      options: Object.fromEntries(Object.entries(meanings).map(sentence)),
      offers: (key, scenario) =>
        meanings[key].isOffered?.(scenario) !== false || chosenMeaning(scenario) === key,
      needed: (scenario) => hasTarget(scenario) || needed(scenario),
      after: (scenario) => remove(scenario, meanings[chosenMeaning(scenario)].pointer),
      rebuilds: true,
      ...meaning,
    }),
  ];
}

/**
 * A field for each meaning but the chosen one.
 * @param {Meanings} meanings
 */
export const furtherTargets = (meanings, meaningOf = chosenMeaning) =>
  Object.entries(meanings).map(([key, { pointer, label, name = label, isOffered }]) =>
    field.target(pointer, label, {
      name,
      shown: (each) =>
        meaningOf(each) !== key && (isOffered?.(each) !== false || has(each, pointer)),
      rare: true,
    }),
  );

/**
 * Make the first of a plain request's constraints, of those in `meanings`, the form's target.
 * @param {Meanings} meanings
 */
export function liftTarget(scenario, meanings) {
  const found = Object.entries(meanings).find(
    ([, { pointer }]) => get(scenario, pointer) !== undefined,
  );
  if (!found) return;
  const [meaning, { pointer }] = found;
  set(scenario, "/page/target", { share: get(scenario, pointer), meaning });
  remove(scenario, pointer);
}

/**
 * The reverse: write the form's target into a request.
 * @param {Meaning} [meaning]
 */
export function placeTarget(request, scenario, meaning) {
  if (meaning) set(request, meaning.pointer, get(scenario, SHARE));
}

/**
 * The meaning of a request's main target, if it has any.
 * @param {Meanings} meanings
 */
export const mainMeaning = (meanings, request, chosen) =>
  [chosen, ...Object.keys(meanings)].find(
    (key) => meanings[key] && has(request, meanings[key].pointer),
  );

/**
 * The measure by which an answer compares plans. It is the one that the target is about.
 * @param {Meanings} meanings
 */
export function serviceOf(meanings, measure, request, label) {
  const { pointer, shortfall = (plan) => shortfallOf(plan[measure]) } = meanings[measure];
  const text = (plan) => (shortfall(plan) === null ? "None seen" : allBut(shortfall(plan)));
  return { measure, label, shortfall, text, target: get(request, pointer) };
}

const shortfallOf = (share) => (Number.isFinite(share) ? Math.max(1 - share, 0) : null);

/**
 * What a request asks of a plan. `text` says it, and `faultOf` says why a plan will not do.
 * @param {Meanings} meanings
 * @param {Limit[]} limits
 */
export function goalsOf(request, meanings, limits) {
  const given = (all) => all.filter(({ pointer }) => get(request, pointer) !== undefined);
  const [shares, others] = [given(Object.values(meanings)), given(limits)];
  const budgets = others.filter(({ spent }) => spent);
  const hasOwnTarget = shares.length + others.length > budgets.length;
  const isOver = (plan) =>
    budgets.some(({ pointer, spent }) => spent(plan) > SLACK * get(request, pointer));
  return {
    text: listed([
      ...shares.map(({ pointer, does }) => does(percentage(get(request, pointer)), request)),
      ...others.map(({ pointer, does }) => does(get(request, pointer), request)),
    ]),
    hasTarget: hasOwnTarget,
    /** @returns {"" | "is over budget" | "misses the target"} */
    faultOf(plan) {
      if (plan.feasible) return "";
      return !hasOwnTarget || isOver(plan) ? "is over budget" : "misses the target";
    },
  };
}
