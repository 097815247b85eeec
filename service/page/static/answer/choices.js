// The plans to pick from: a curve of money against the target's measure, and the same as a table.

import { curveFigure } from "../charts/curve.js";
import { PLAN, TODAY } from "../charts/plot.js";
import { MOST_ROWS, link, longTable, strong } from "../dom.js";
import { download } from "../exports.js";
import { capitalized, listed } from "../format.js";

/** @typedef {import("./summary.js").Answer} Answer */

export const CHOICES_CARD = {
  id: "frontier",
  title: "What a higher target costs",
  tableTitle: "These plans as a table",
};

/**
 * The plan and today, each as its `design`, its `name` and its look in a chart.
 * @param {{plan: any, today: any, isPicked: boolean}} answer
 */
export const markedIn = ({ plan, today, isPicked }) => [
  {
    ...PLAN,
    name: isPicked ? "Your pick" : plan.feasible ? "The plan" : "Closest plan",
    design: plan,
  },
  ...(today ? [{ ...TODAY, name: "Today", design: today }] : []),
];

/**
 * What a plan says when it is pointed at.
 * @param {Answer} answer
 */
export const linesOf =
  ({ named, figures, goals }) =>
  (plan) => [
    capitalized(named(plan)),
    ...figures.map(([label, read]) => `${label}: ${read(plan)}`),
    plan.feasible === false && verdictOf(goals, plan),
  ];

const verdictOf = (goals, plan) => capitalized(goals.faultOf(plan).replace(/^is /, ""));

/**
 * The headings and the rows of a table of plans.
 * @param {Answer} answer
 * @param {object} picking
 * @param {(plan: any) => boolean} picking.isBest
 * @param {(plan: any) => boolean} picking.isPick
 */
export function plansTable({ named, figures, goals, isPicked }, { isBest, isPick }) {
  const verdict = (plan) =>
    listed([
      isPicked && isPick(plan) && "Your pick",
      plan.feasible && isBest(plan) && "Recommended",
    ]);
  return {
    headings: ["Plan", ...figures.map(([label]) => label), "Verdict"],
    row: (plan) => [
      capitalized(named(plan)),
      ...figures.map(([, read]) => read(plan)),
      [verdict(plan) && strong(verdict(plan)), verdictOf(goals, plan)]
        .filter(Boolean)
        .flatMap((each, index) => (index ? [". ", each] : [each])),
    ],
  };
}

/**
 * @param {Answer} answer
 * @param {{pick: (plan: any) => void, isBest: (plan: any) => boolean, isPick: (plan: any) => boolean}} picking
 * @param {{others?: any[], money?: any}} [more] plans to draw faintly, and what the curve's height is
 */
export function choicesCard(answer, picking, { others = [], money = answer.money } = {}) {
  const { frontier, named, service, goals, title } = answer;
  const { headings, row } = plansTable(answer, picking);
  const rowToPick = (plan, index) => {
    const [name, ...rest] = row(plan);
    const properties = { id: `frontier-${index}`, "aria-label": `Pick ${named(plan)}` };
    return [link(name, () => picking.pick(plan), properties), ...rest];
  };
  // A long table shows the plans around the best.
  const middle = frontier.findIndex(picking.isBest);
  const start = Math.max(0, Math.min(middle - MOST_ROWS / 2, frontier.length - MOST_ROWS));
  const [marked, lines] = [markedIn(answer), linesOf(answer)];
  return {
    caption: "Each point on the line is the cheapest plan found that reaches its level.",
    advice: "Click one to pick it instead.",
    figure: curveFigure({ frontier, others, marked, money, service, goals, lines }),
    onPick: picking.pick,
    table: longTable("Plans compared", headings, frontier, rowToPick, start),
    downloads: download("Plans compared", title, headings, () => frontier.map(row)),
  };
}
