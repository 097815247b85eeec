// The answer, in sentences.

import { el } from "../dom.js";
import { allBut, count, downtime, exact, listed, number, per, percentage } from "../format.js";
import { get } from "../pointer.js";
import { goalOf, isSameDesign, requiredOf } from "../scenario.js";

const TIE = 1e-9;

const strong = (text) => el("strong", {}, text);
const repairmen = (crew) => count(crew, "repairman", "repairmen");

/** "4 repairmen and 7 spares". */
export function named(design) {
  const { warm_spares: warm, cold_spares: cold, extra_from_failed: threshold } = design;
  const stock = warm
    ? [count(warm, "warm spare"), cold && count(cold, "cold spare")]
    : [cold ? count(cold, "spare") : "no spares"];
  const help = threshold ? ` (extra help from ${threshold} failed)` : "";
  return listed([repairmen(design.repairmen), ...stock.filter(Boolean)]) + help;
}

/** What the constraints ask, each as a phrase. */
export function targets({ constraints }, unit) {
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

export function headline({ scenario, chosen, unit, evaluated, verification, overload }) {
  const goals = targets(scenario, unit);
  const design = strong(named(chosen));
  const cost = [`, at `, strong(`${number(chosen.cost)} ${per(unit)}`), "."];
  const failure = `No design that was tried gives ${listed(goals)}. `;
  if (overload) {
    const crew = strong(repairmen(overload.crew));
    return [failure, "The largest crew tried, ", crew, ", cannot keep up with the failures."];
  }
  if (!chosen.feasible) return [failure, "The closest has ", design, cost];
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

/** How far to widen a search whose crews cannot keep up. */
export function remedy({ scenario, overload: { work, lacksSpares } }) {
  const machines = count(requiredOf(scenario.fleet), "machine");
  return (
    `Keeping ${machines} running is full-time work for about ${repairmen(work)}. ` +
    `Widen “Repairmen to try” past ${number(work)}${lacksSpares ? ", and “Spares to try” too" : ""}.`
  );
}

/** What "down" means for this fleet. */
export function meaningOfDown({ scenario: { fleet } }) {
  const required = requiredOf(fleet);
  return `Down means ${required === 1 ? "no machine runs" : `fewer than ${number(required)} run`}.`;
}

/** How the chosen design compares with the fleet in the form. */
export function comparison(answer) {
  const { scenario, chosen, today, unit, ownName, overload } = answer;
  const own = ownName === "Loaded design" ? "The loaded design" : ownName;
  if (isSameDesign(chosen, today) && !overload) return `${own} is that design already.`;
  const standing = targets(scenario, unit).length
    ? `${today.feasible ? "meets" : "misses"} the target. It is`
    : "is";
  return (
    `${own}, with ${named(today)}, ${standing} down ${downtime(today.unavailability)} a year ` +
    `and costs ${number(today.cost)} ${per(unit)}. ${advice(answer)}`
  ).trim();
}

/** A design that misses the target is never offered as a change. */
function advice(answer) {
  const { scenario, chosen, today, overload, verification } = answer;
  if (beats(today, chosen, scenario.objective))
    return "That beats every design that was tried: widen the search to take it in.";
  if (overload) return "";
  if (!chosen.feasible)
    return `The closest design is down ${downtime(chosen.unavailability)} a year, and misses it too.`;
  const simulated = verification?.designs.find((design) => isSameDesign(design, chosen));
  if (simulated?.missed_constraints.length) return "By simulation, the change misses the target.";
  return change(answer);
}

function change({ chosen, today, unit }) {
  // Whole numbers where they are shown so, for the reader who checks the subtraction.
  const shown = (cost) => (Math.abs(cost) >= 100 ? Math.round(cost) : cost);
  const extra = shown(chosen.cost) - shown(today.cost) || chosen.cost - today.cost;
  const percent = Number(Math.abs((100 * extra) / today.cost).toPrecision(2));
  const share = today.cost > 0 && chosen.cost > 0 ? ` (${number(percent)}%)` : "";
  const money = extra
    ? `${extra > 0 ? "costs" : "saves"} ${number(Math.abs(extra))} ${per(unit)}${extra > 0 ? " more" : ""}${share}`
    : "costs the same";
  const [before, after] = [today, chosen].map((design) => downtime(design.unavailability));
  const way = chosen.unavailability < today.unavailability ? "cuts" : "raises";
  const time =
    before === after ? "leaves the downtime as it is" : `${way} the downtime to ${after}`;
  return `The change ${money} and ${time}.`;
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
export function figures({ chosen, today, unit, overload }) {
  if (overload) return []; // The closest design is then no guide.
  const figure = (label, show) => [label, show(chosen), show(today)];
  return [
    figure(`Cost ${per(unit)}`, (design) => number(design.cost)),
    figure("Availability", (design) => allBut(design.unavailability)),
    figure("Down per year", (design) => downtime(design.unavailability)),
  ];
}
