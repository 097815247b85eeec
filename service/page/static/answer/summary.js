// The first card: the answer in words, its figures, and what to know before acting on it.

import { byId, el, fill, link, paragraph, refill, strong } from "../dom.js";
import { notesView } from "../notes.js";

/**
 * What the shared parts of the page need to know of any subject's answer.
 * @typedef {object} Answer
 * @property {string} title
 * @property {any} best the plan that the search chose, `feasible` or not
 * @property {any} plan that one, or the reader's pick
 * @property {any} today or nothing, if it is not known
 * @property {boolean} isPicked
 * @property {any[]} frontier the plans to pick from
 * @property {(plan: any) => string} named "4 repairmen and 7 spares"
 * @property {string} claim "It is the cheapest plan"
 * @property {any} goals from `goalsOf`
 * @property {any} service from `serviceOf`
 * @property {{label: string, of: (plan: any) => number, text: (plan: any) => string}} money
 * @property {[string, (plan: any) => string][]} figures each a label, and how to read it
 * @property {import("../notes.js").Note[]} notes
 */

/**
 * @param {Answer} answer
 * @param {Record<string, any>} sentences what follows the reason, by class name
 * @param {{pick: () => void}} [actions] With none, it is for the report
 */
export function summaryOf(answer, sentences, actions) {
  const { plan, today, isPicked, named, money, goals, figures, notes } = answer;
  const back = actions && isPicked && link("Go back to it", () => actions.pick(), { id: "unpick" });
  const [title, opening] = isPicked
    ? ["Your pick", "You picked "]
    : plan.feasible
      ? ["Recommendation", "Plan for "]
      : goals.hasTarget
        ? ["Target not met", "No plan meets the target. The closest has "]
        : ["Over budget", "No plan is within the budget. The closest has "];
  return {
    title,
    isMet: plan.feasible,
    headline: [opening, strong(named(plan)), ", at ", strong(money.text(plan)), "."],
    sentences: { reason: [reason(answer), " ", back], ...sentences },
    figures: figures.map(([label, read]) => [label, read(plan), today && read(today)]),
    notes,
  };
}

/** @param {Answer} answer */
function reason({ plan, best, isPicked, named, claim, money, goals }) {
  if (isPicked) {
    const verdict = goals.faultOf(plan) || goals.text;
    const which = best.feasible ? "recommended" : "closest";
    return `${verdict && `It ${verdict}. `}The ${which} plan has ${named(best)}, at ${money.text(best)}.`;
  }
  if (!plan.feasible) return goals.text && `Of the plans that were tried, none ${goals.text}.`;
  return `${claim}${goals.text && ` that ${goals.text}`}.`;
}

/** @param {any} summary as `summaryOf` makes it */
export function showSummary(
  { title, isMet, headline, sentences, figures, notes },
  { isProvisional = false } = {},
) {
  fill(byId("answer-title"), title);
  refill(
    byId("verdict"),
    paragraph("headline", headline),
    Object.entries(sentences).map(([name, words]) => words && paragraph(name, words)),
  );
  fill(
    byId("figures"),
    figures.map(([label, value, today]) =>
      el(
        "div",
        {},
        el("dt", {}, label),
        el("dd", {}, value),
        today && el("dd", { className: "own" }, `Today: ${today}`),
      ),
    ),
  );
  fill(byId("notes"), notesView(notes));
  byId("answer").classList.toggle("infeasible", !isMet);
  byId("answer").classList.toggle("provisional", isProvisional);
  byId("answer").classList.remove("outdated");
  byId("answer").hidden = false;
}
