// A site's answer, in sentences.

import { strong } from "../dom.js";
import { API_NAME, DESIGN, reworded } from "../form/messages.js";
import {
  allBut,
  count,
  exact,
  listed,
  moreOrFewer,
  number,
  percentage,
  repairmen,
  rounded,
} from "../format.js";
import { get } from "../pointer.js";
import { MEANINGS } from "./questions.js";
import { fieldsOf } from "./scenario.js";

export const total = (entries, read) =>
  entries.reduce((sum, entry, index) => sum + read(entry, index), 0);

const PHRASES = [
  [/\bSee closest, whose downtime_share shows\b/g, "“What causes the downtime” shows"],
  [/\bthe frontier\b/g, "the curve"],
  [/\bhalf-width\b/g, "margin of error"],
  [
    /\b([Aa]sk for a smaller) precision(?: and raise max_events)?/g,
    "$1 “Precision of a simulation”",
  ],
];

/** Reword one of the API's messages about a site. */
export function inWords(message, scenario) {
  const name = (token) => {
    const field = fieldsOf(scenario).find(({ pointer }) =>
      pointer.endsWith(`/${token.replaceAll(".", "/")}`),
    );
    return field ? `“${field.label}”` : token.replaceAll("_", " ");
  };
  return reworded(message, [...PHRASES, [API_NAME, name], DESIGN]);
}

export function headline({ plan, request: { search }, money, isPicked }) {
  const spares = total(plan.parts, (part) => part.spares);
  const machines = total(plan.fleets, (fleet) => fleet.spare_machines);
  const has = listed([
    (search.spares || spares > 0) && count(spares, "spare part"),
    search.spare_machines && count(machines, "spare machine"),
    plan.crews.length > 0 && repairmen(total(plan.crews, (crew) => crew.repairmen)),
  ]);
  const miss = "No plan meets the target. The closest has ";
  const opening = isPicked ? "You picked " : plan.feasible ? "Plan for " : miss;
  return [opening, strong(has), ", at ", strong(`${number(money.of(plan))} a year`), "."];
}

export const hasDowntimePrice = ({ costs }) => Boolean(costs?.missing_machine || costs?.backorder);

/** Why this is the plan. */
export function reason({ request, plan, best, money, isPicked }) {
  const budget = get(request, "/constraints/max_investment");
  const goals = listed([
    ...Object.values(MEANINGS).map(
      ({ pointer, does }) => get(request, pointer) && does(percentage(get(request, pointer))),
    ),
    budget !== undefined && `holds spares worth at most ${exact(budget)}`,
  ]);
  if (isPicked) {
    const verdict = plan.feasible ? "" : "It misses the target. ";
    return `${verdict}The ${best.feasible ? "recommended" : "closest"} plan costs ${number(money.of(best))} a year.`;
  }
  if (!plan.feasible) return goals && `Of the plans that were tried, none ${goals}.`;
  const quality = request.objective === "min_cost" ? "cheapest" : "most available";
  const opening = hasDowntimePrice(request) ? "Counting the cost of downtime, it" : "It";
  return `${opening} is the ${quality} plan found${goals && ` that ${goals}`}.`;
}

/** What there is to buy, beyond what the site owns. */
export function purchases({ plan, request: { site } }) {
  const beyond = (entries, owned, key) =>
    entries.map((entry, index) => {
      const [have, wanted] = [owned[index][key] ?? 0, entry[key]];
      const buy = Math.max(wanted - have, 0);
      return { ...entry, have, wanted, buy, outlay: buy * entry.price };
    });
  const machines = beyond(plan.fleets, site.fleets, "spare_machines").map((fleet) => ({
    ...fleet,
    name: `Spare machines: ${fleet.name}`,
  }));
  return [...machines, ...beyond(plan.parts, site.parts, "spares")]
    .filter(({ have, wanted }) => have || wanted)
    .sort((one, other) => other.outlay - one.outlay);
}

/** What to buy and whom to hire, and how that compares with today. */
export function comparison(answer) {
  const { plan, today, money, service, scenario } = answer;
  const bought = purchases(answer);
  const units = total(bought, ({ buy }) => buy);
  const hires = plan.crews.map(({ name, repairmen: wanted }, index) => {
    const more = wanted - (scenario.site.crews[index].repairmen ?? wanted);
    return more !== 0 && `${moreOrFewer(more, "repairman", "repairmen")} in ${name}`;
  });
  return [
    today &&
      `Today the site costs ${number(money.of(today))} a year, and reaches ${allBut(service.shortfall(today))}. `,
    units
      ? `Buy ${count(units, "spare")}, for ${number(total(bought, ({ outlay }) => outlay))}. `
      : "Nothing needs to be bought. ",
    hires.some(Boolean) && `Have ${listed(hires)}.`,
  ];
}

export function sureness({ plan, service }) {
  const exactTimes = "The failure and repair times are taken as exact. ";
  if (plan.method !== "simulation")
    return [exactTimes, "The figures come from formulas that allow for queues and working hours."];
  const spreads = [plan, ...plan.fleets].map((each) => each.half_widths?.[service.measure] ?? 0);
  const spread = Math.max(...spreads);
  const within = spread
    ? `, and are good to within ${number(rounded(100 * spread, 2))} points`
    : "";
  return [
    exactTimes,
    `The plan’s figures come from simulating the site${within}. The other points of the curve come from formulas.`,
  ];
}
