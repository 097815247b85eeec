// All that the page asks the API about a storeroom's levels, and the terms in which it compares them.

import { count, exact, listed, number, percentage } from "../format.js";
import { doubtsOf, fileNotesOf, notesFrom } from "../notes.js";
import { get, has } from "../pointer.js";
import { search } from "../searches.js";
import { goalsOf, serviceOf } from "../targets.js";
import { HOURS, timeUnit } from "../units.js";
import { classNotes, inWords, lackingNotes } from "./messages.js";
import { CLASSES } from "./questions.js";
import { fieldsOf, requestOf } from "./scenario.js";

/** @type {import("../targets.js").Meanings} */
const MEANINGS = {
  fill_rate: {
    pointer: "/constraints/min_fill_rate",
    label: "Issues met from the shelf",
    does: (share) => `meets ${share} of issues`,
  },
};

/** @type {import("../targets.js").Limit[]} */
const LIMITS = [
  {
    pointer: CLASSES,
    does: (/** @type {any} */ classes) =>
      `meets ${listed(classes.map((each) => `${percentage(each.min_fill_rate)} for “${each.name}”`))}`,
  },
  { pointer: "/ownTargets", does: (items) => `meets the own targets of ${count(items, "item")}` },
  {
    pointer: "/constraints/max_purchase",
    does: (most) => `buys for at most ${exact(most)}`,
    spent: (plan) => plan.purchase,
  },
  {
    pointer: "/constraints/max_investment",
    does: (most) => `is worth at most ${exact(most)}`,
    spent: (plan) => plan.investment,
  },
];

const CLAIMS = {
  min_investment: "It is the least stock found",
  min_cost: "It is the cheapest plan found",
  max_fill_rate: "It is the best plan found",
};

const money = (label, of, words) => ({ label, of, text: (plan) => `${number(of(plan))} ${words}` });
const INVESTMENT = money("Worth of the stock, at max", (plan) => plan.investment, "in stock");
const PURCHASE = money("To buy now", (plan) => plan.purchase, "to buy now");

/** Rounding must not make a plan miss what it just meets. */
const SLACK = 1e-9;

/** Find the best levels, and those of a point that was picked. */
export async function study(scenario, signal) {
  const request = requestOf(scenario);
  const optimize = async (label, asked) =>
    (await search(label, "storeroom/optimize", asked, signal)).result;
  const found = await optimize("Searching", request);
  const terms = termsOf(request, found);
  const best = { ...(found.best ?? found.closest), feasible: found.best !== null };
  const frontier = found.frontier.map((point) => ({
    ...point,
    feasible: point.chosen ? best.feasible : isWithinLimits(point, request),
  }));
  const point = frontier[scenario.page.picked];
  const own = point && (await optimize("Working out your pick", requestAt(point, request, found)));
  const picked = own && (own.best ?? own.closest);
  const { today, backtest, warnings } = own ?? found;
  const isAllToday = today?.items.length === best.items.length;
  return {
    ...terms,
    request,
    frontier,
    best,
    plan: own
      ? { ...picked, feasible: Boolean(own.best) && isWithinLimits(picked, request) }
      : best,
    isPicked: Boolean(own),
    /** Of the items that have levels today, which may be few. */
    todayInPart: today,
    today: isAllToday ? today : null,
    backtest,
    notes: [
      ...doubtsOf(fieldsOf(scenario), scenario),
      ...lackingNotes(scenario),
      ...classNotes(picked ?? best, isAllToday ? today : null, scenario),
      ...notesFrom(warnings, (message) => inWords(message, scenario)),
      ...fileNotesOf(scenario),
    ],
  };
}

function isWithinLimits(
  { fill_rate, purchase, investment },
  { constraints = /** @type {any} */ ({}) },
) {
  const isWithin = (spent, most) => spent <= (most ?? Infinity) * (1 + SLACK);
  return (
    fill_rate >= (constraints.min_fill_rate ?? 0) - SLACK &&
    isWithin(purchase, constraints.max_purchase) &&
    isWithin(investment, constraints.max_investment)
  );
}

/** Whether the curve is that of the most issues met for each sum that is spent now. */
const isByPurchase = (request, { objective, best }) =>
  has(request, "/constraints/max_purchase") && (objective === "max_fill_rate" || !best);

/** The request whose answer is a point of the curve. */
function requestAt(point, request, found) {
  const classes = get(request, CLASSES);
  const [objective, limit] = isByPurchase(request, found)
    ? ["max_fill_rate", { max_purchase: point.purchase }]
    : found.objective === "max_fill_rate"
      ? ["max_fill_rate", { max_investment: point.investment }]
      : [found.objective, { min_fill_rate: Math.min(point.fill_rate, 1 - SLACK) }];
  return { ...request, objective, constraints: { classes, ...limit } };
}

function termsOf(request, found) {
  const yearly = (rate) => (rate * HOURS.year) / HOURS[timeUnit(request)];
  const cost = money("Cost a year", (plan) => yearly(plan.cost), "a year");
  const isByCost = found.objective === "min_cost";
  const service = serviceOf(MEANINGS, "fill_rate", request, MEANINGS.fill_rate.label);
  const knowsStock = (found.best ?? found.closest).purchase !== null;
  const sums = [
    INVESTMENT,
    ...(knowsStock ? [PURCHASE] : []),
    ...(isByCost || !knowsStock ? [cost] : []),
  ];
  const ownTargets = request.storeroom.items.filter((item) => item.min_fill_rate).length;
  return {
    yearly,
    service,
    named: (plan) =>
      plan.fill_rate === null ? "no issues" : `${service.text(plan)} of issues met`,
    claim: CLAIMS[found.objective],
    goals: goalsOf({ ...request, ownTargets: ownTargets || undefined }, MEANINGS, LIMITS),
    money: isByPurchase(request, found) ? PURCHASE : isByCost ? cost : INVESTMENT,
    /** @type {any} */
    figures: [
      [service.label, service.text],
      ...sums.map(({ label, of }) => [label, (plan) => number(of(plan))]),
    ],
  };
}
