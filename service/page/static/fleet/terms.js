// The terms in which the plans of one answer are compared: money, and the measure of the target.

import { count, lostTime, number, per, percentage } from "../format.js";
import { get } from "../pointer.js";
import { goalsOf, mainMeaning, serviceOf } from "../targets.js";
import { HOURS } from "../units.js";
import { hoursAWeek } from "../week.js";
import { isSameDesign, named, sparesOf } from "./designs.js";
import { LIMITS, MEANINGS, meaningOf } from "./targets.js";

/** What the shared parts of the page need to know of a fleet's answer. */
export function termsOf(found, measures) {
  const { request, plan, best } = found;
  const [money, service] = [moneyOf(found), measureOf(found, measures)];
  const goals = goalsOf(request, MEANINGS, LIMITS);
  const confidence = get(request, "/constraints/confidence");
  if (confidence && plan.assurance) goals.text += `, with ${percentage(confidence)} confidence`;
  const { loss, shortfall } = service;
  const lost = (design) => (shortfall(design) === null ? "–" : loss.text(shortfall(design)));
  return {
    isPicked: !isSameDesign(plan, best),
    named,
    claim: claimOf(found),
    goals,
    money,
    service,
    figures: [
      [money.label, (design) => number(money.of(design))],
      [service.label, service.text],
      ...(loss ? [[loss.label, lost]] : []),
    ],
  };
}

function claimOf({ request, evaluated }) {
  if (evaluated === 1)
    return request.constraints ? "Only one plan was tried: one" : "Only one plan was tried";
  if (request.objective === "max_availability") return "It is the most available plan";
  const isDowntimePriced = request.costs?.missing_machine || request.costs?.downtime;
  return `${isDowntimePriced ? "Counting the cost of downtime, it" : "It"} is the cheapest plan`;
}

/** A last-time buy is judged by what is still to buy. Any other plan, by what it costs to run. */
function moneyOf({ scenario, request, unit }) {
  if (!scenario.page.no_repair) {
    const text = (design) => `${number(design.cost)} ${per(unit)}`;
    return { when: per(unit), label: `Cost ${per(unit)}`, of: (design) => design.cost, text };
  }
  const price = get(scenario, "/costs/spare_price");
  const owned = ["warm", "cold"].reduce(
    (sum, kind) => sum + (get(request, `/fleet/spares/${kind}`) ?? 0),
    0,
  );
  const toBuy = (design) => Math.max(sparesOf(design) - owned, 0);
  const of = (design) => toBuy(design) * (price || 1);
  return {
    when: "to buy",
    isPurchase: true,
    isPriced: Boolean(price),
    label: price ? "Cost to buy" : "Spares to buy",
    of,
    text: (design) => `${price ? number(of(design)) : count(toBuy(design), "spare")} to buy`,
  };
}

/** The measure of the target, with the `loss` that a shortfall amounts to in a year. */
function measureOf({ scenario, request }, measures) {
  const measure = mainMeaning(MEANINGS, request, meaningOf(scenario)) ?? "availability";
  const { machines, operating_hours } = request.fleet;
  const hoursAYear = (hoursAWeek(operating_hours) / HOURS.week) * HOURS.year;
  const loss = {
    operating_share: {
      label: "Machine time lost a year",
      text: (share) => lostTime(share * machines * hoursAYear),
    },
    availability: { label: "Time down a year", text: (share) => lostTime(share * hoursAYear) },
  }[measure];
  return {
    ...serviceOf(MEANINGS, measure, request, measures[measure]?.label ?? "Chance of lasting"),
    confidence: get(request, "/constraints/confidence"),
    loss,
  };
}
