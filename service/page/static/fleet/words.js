// The answer, in sentences.

import { strong } from "../dom.js";
import { hoursText } from "../form/hours.js";
import { capitalized, count, listed, moreOrFewer, number, repairmen, rounded } from "../format.js";
import { get } from "../pointer.js";
import {
  crewNamed,
  plannedCrew,
  goalOf,
  isSameDesign,
  named,
  requiredOf,
  sparesOf,
} from "./designs.js";

const TIE = 1e-9;

/** The headline, where a fleet's is not the usual one. */
export function ownHeadline({ plan, money, overload, isPicked }) {
  if (overload) {
    const crew = strong(repairmen(overload.crew));
    return ["The largest crew tried, ", crew, ", cannot keep up with the breakdowns."];
  }
  if (!money.isPurchase || isPicked || !plan.feasible) return null;
  const cost = money.isPriced && money.of(plan) > 0 && [", at ", strong(money.text(plan))];
  return ["Stock ", strong(named(plan)), cost, "."];
}

export function disagreement({ plan, isPicked, verification }) {
  if (!verification || isPicked || !plan.feasible) return null;
  const isConfirmed = verification.best && isSameDesign(verification.best, plan);
  return !isConfirmed && "Simulation disagrees: see “How sure is this?”.";
}

/** How far to widen a search whose crews cannot keep up. */
export function remedy({ request, overload: { work, lacksSpares } }) {
  const machines = count(requiredOf(request.fleet), "machine");
  return (
    `Keeping ${machines} running is full-time work for about ${repairmen(work)}. ` +
    `Widen “Repairmen to try” past ${number(work)}${lacksSpares ? ", and “Spares to try” too" : ""}.`
  );
}

/** How the plan compares with what the fleet has today. */
export function comparison(answer) {
  const { plan, today, money, goals, overload } = answer;
  if (!today) return "";
  if (isSameDesign(plan, today) && !overload) return "That is what you have today.";
  const fault = { "is over budget": "are over budget", "misses the target": "miss the target" }[
    goals.faultOf(today)
  ];
  const standing = fault ? `${fault} and ` : goals.hasTarget ? "meet the target and " : "";
  const own = `Today, with ${named(today)}, you ${standing}spend ${money.text(today)}.`;
  return `${money.isPurchase ? `Today you have ${named(today)}.` : own} ${advice(answer)}`.trim();
}

/** A plan that misses the target is never offered as a saving. */
function advice(answer) {
  const { request, best, plan, today, overload, verification, isPicked } = answer;
  if (!isPicked && beats(today, best, request.objective))
    return "That beats every plan that was tried: widen the search to take it in.";
  if (overload || !plan.feasible) return "";
  const simulated = verification?.designs.find((design) => isSameDesign(design, plan));
  if (simulated?.missed_constraints.length) return "By simulation, the change misses the target.";
  return `${steps(answer)} ${answer.money.isPurchase ? "" : saving(answer)}`.trim();
}

/** What to do. */
function steps({ scenario, plan, today, money }) {
  const [crew, stock] = [plannedCrew(plan) - plannedCrew(today), sparesOf(plan) - sparesOf(today)];
  if (money.isPurchase && stock < 0) return "That is enough, so nothing needs to be bought.";
  const price = get(scenario, "/costs/spare_price");
  const byShift = plan.shifts?.length > 1;
  const actions = [
    byShift
      ? crewNamed(plan) !== crewNamed(today) && `move to ${crewNamed(plan)}`
      : crew !== 0 && `have ${moreOrFewer(crew, "repairman", "repairmen")} on duty`,
    stock > 0 &&
      `${price ? "buy" : "get"} ${sparesOf(today) ? moreOrFewer(stock, "spare") : count(stock, "spare")}` +
        (price ? ` for ${number(stock * price)}` : ""),
    stock < 0 && `keep ${moreOrFewer(stock, "spare")}`,
  ].filter(Boolean);
  return actions.length ? `${capitalized(listed(actions))}.` : "";
}

function saving({ plan, today, money }) {
  // Whole numbers where they are shown so, for the reader who checks the subtraction.
  const shown = (cost) => (Math.abs(cost) >= 100 ? Math.round(cost) : cost);
  const extra = shown(plan.cost) - shown(today.cost) || plan.cost - today.cost;
  if (!extra) return "That costs the same.";
  const percent = rounded(Math.abs((100 * extra) / today.cost), 2);
  const share = today.cost > 0 && plan.cost > 0 ? ` (${number(percent)}%)` : "";
  const amount = `${number(Math.abs(extra))} ${money.when}`;
  return `In all, that ${extra > 0 ? `costs ${amount} more` : `saves ${amount}`}${share}.`;
}

/** Only a fleet that lies outside the search can beat its winner. */
function beats(today, best, objective) {
  const goal = goalOf(objective);
  return (
    today.feasible && (!best.feasible || today[goal] < best[goal] - TIE * Math.abs(best[goal]))
  );
}

/** The hours and the meaning of "down" on which the figures rest. */
export function basis({ request: { fleet }, scenario, service }) {
  const hours = (spans) => (spans ? hoursText(spans) : "round the clock");
  const [running, working] = [hours(fleet.operating_hours), hours(fleet.repair.shifts)];
  const crew =
    running === working ? ", and the crew works the same hours" : `; the crew works ${working}`;
  const required = requiredOf(fleet);
  const down = required === 1 ? "no machine runs" : `fewer than ${number(required)} run`;
  const post = fleet.repair.shifts
    ? ""
    : " Each repairman stands for a post that is always filled.";
  return (
    `Machines run ${running}${scenario.page.no_repair ? "." : `${crew}.${post}`}` +
    (service.measure === "availability" ? ` Down means that ${down}.` : "")
  );
}

/** What to say under a chart whose route took the times to be exponential. */
export const assumption = ({ warnings }) =>
  warnings.some(({ code }) => code === "assumed_exponential") &&
  "This is drawn for purely random times with the same averages.";
