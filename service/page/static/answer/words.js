// The answer, in sentences.

import { el } from "../dom.js";
import { allBut, count, downtime, exact, listed, number, per, shift } from "../format.js";
import { get } from "../pointer.js";
import { goalOf, isSameDesign } from "../scenario.js";

const TIE = 1e-9;

const strong = (text) => el("strong", {}, text);

/** "4 repairmen and 7 spares". */
export function named(design) {
  const { repairmen, warm_spares: warm, cold_spares: cold, extra_from_failed: threshold } = design;
  const stock = warm
    ? [count(warm, "warm spare"), cold && count(cold, "cold spare")]
    : [cold ? count(cold, "spare") : "no spares"];
  const help = threshold ? ` (extra help from ${threshold} failed)` : "";
  return listed([count(repairmen, "repairman", "repairmen"), ...stock.filter(Boolean)]) + help;
}

/** What the constraints ask, each as a phrase. */
export function targets({ constraints }, unit) {
  const percentage = (share) => `${exact(shift(share, 2))}%`;
  const time = (value) => `${exact(value)} ${unit}${value === 1 ? "" : "s"}`;
  const phrases = {
    min_availability: (share) => `${percentage(share)} availability`,
    min_fill_rate: (share) => `a ${percentage(share)} fill rate`,
    min_mttf: (value) => `a mean of ${time(value)} to the first outage`,
    max_mean_wait: (value) => `a mean wait within ${time(value)}`,
    max_cost: (value) => `a cost within ${exact(value)} ${per(unit)}`,
    mission: (each) =>
      `a ${percentage(each.min_reliability)} chance of ${time(each.time)} with no outage`,
  };
  return Object.entries(phrases)
    .filter(([name]) => get(constraints, `/${name}`) !== undefined)
    .map(([name, phrase]) => phrase(constraints[name]));
}

export function headline({ scenario, chosen, unit, evaluated, verification }) {
  const goals = targets(scenario, unit);
  const design = strong(named(chosen));
  const cost = [`, at `, strong(`${number(chosen.cost)} ${per(unit)}`), "."];
  if (!chosen.feasible)
    return [`No design that was tried gives ${listed(goals)}. The closest has `, design, cost];
  const quality = scenario.objective === "max_availability" ? "most available" : "cheapest";
  const opening = evaluated === 1 ? "The only design tried" : `The ${quality} design`;
  const isDoubted = verification && !(verification.best && isSameDesign(verification.best, chosen));
  return [
    `${opening}${goals.length ? ` that gives ${listed(goals)}` : ""} has `,
    design,
    cost,
    isDoubted && " Simulation disagrees: see below.",
  ];
}

/** How the chosen design compares with the fleet in the form. */
export function comparison({ scenario, chosen, today, unit, ownName }) {
  const own = ownName === "Loaded design" ? "The loaded design" : ownName;
  if (isSameDesign(chosen, today)) return `${own} is that design already.`;
  const standing = targets(scenario, unit).length
    ? `${today.feasible ? "meets" : "misses"} the target. It is`
    : "is";
  // Whole numbers where they are shown so, for the reader who checks the subtraction.
  const shown = (cost) => (Math.abs(cost) >= 100 ? Math.round(cost) : cost);
  const extra = shown(chosen.cost) - shown(today.cost) || chosen.cost - today.cost;
  const percentage = Number(Math.abs((100 * extra) / today.cost).toPrecision(2));
  const share = today.cost > 0 && chosen.cost > 0 ? ` (${number(percentage)}%)` : "";
  const money = extra
    ? `${extra > 0 ? "costs" : "saves"} ${number(Math.abs(extra))} ${per(unit)}${extra > 0 ? " more" : ""}${share}`
    : "costs the same";
  const [before, after] = [today, chosen].map((design) => downtime(design.unavailability));
  const way = chosen.unavailability < today.unavailability ? "cuts" : "raises";
  const time =
    before === after ? "leaves the downtime as it is" : `${way} the downtime to ${after}`;
  return (
    `${own}, with ${named(today)}, ${standing} down ${before} a year and costs ` +
    `${number(today.cost)} ${per(unit)}. ` +
    (beats(today, chosen, scenario.objective)
      ? "That beats every design that was tried: widen the search to take it in."
      : `The change ${money} and ${time}.`)
  );
}

/** Only a fleet that lies outside the search can beat its winner. */
function beats(today, chosen, objective) {
  const goal = goalOf(objective);
  return (
    today.feasible &&
    (!chosen.feasible || today[goal] < chosen[goal] - TIE * Math.abs(chosen[goal]))
  );
}

/** The figures under the sentence: a label, the chosen design's value, and the form's own. */
export function figures({ chosen, today, unit }) {
  const figure = (label, show) => [label, show(chosen), show(today)];
  return [
    figure(`Cost ${per(unit)}`, (design) => number(design.cost)),
    figure("Availability", (design) => allBut(design.unavailability)),
    figure("Down per year", (design) => downtime(design.unavailability)),
  ];
}
