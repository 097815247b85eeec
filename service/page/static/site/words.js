// A site's answer, in sentences.

import { chance, count, listed, moreOrFewer, number, repairmen, rounded } from "../format.js";
import { isStaffed, largestShift } from "./crews.js";
import { hasDowntimePrice } from "./questions.js";

export const total = (entries, read = (entry) => entry) =>
  entries.reduce((sum, entry) => sum + read(entry), 0);

const some = (amount, one) => (amount ? count(amount, one) : `no ${one}s`);

/** "12 spare parts and 3 repairmen", of a plan or a point of the frontier. */
export const namedIn =
  ({ search, site }) =>
  (plan) =>
    listed([
      (search.spares || plan.spareParts > 0) && some(plan.spareParts, "spare part"),
      search.spare_machines && some(total(plan.spare_machines), "spare machine"),
      site.crews?.length > 0 &&
        repairmen(total(site.crews.map((crew, at) => largestShift(crew, plan.repairmen[at])))),
    ]) || "no spares";

export function claimOf(request) {
  const best = {
    max_availability: "most available plan found",
    min_shortage: "best-stocked plan found",
  }[request.objective];
  if (best) return `It is the ${best}`;
  return `${hasDowntimePrice(request) ? "Counting the cost of downtime, it" : "It"} is the cheapest plan found`;
}

/** What there is to buy, beyond what the site owns. */
export function purchases({ plan, request: { site } }) {
  const beyond = (entries, owned, key) =>
    entries.map((entry, index) => {
      const [have, wanted] = [owned[index][key] ?? 0, entry[key]];
      const buy = Math.max(wanted - have, 0);
      return { ...entry, have, wanted, buy, outlay: buy * entry.price };
    });
  const machines = beyond(plan.fleets, site.fleets ?? [], "spare_machines").map((fleet) => ({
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
    const crew = scenario.site.crews[index];
    const more = wanted - (crew.repairmen ?? wanted);
    return (
      more !== 0 && !isStaffed(crew) && `${moreOrFewer(more, "repairman", "repairmen")} in ${name}`
    );
  });
  return [
    today &&
      `Today the site costs ${number(money.of(today))} a year, and reaches ${service.text(today)}. `,
    units
      ? `Buy ${count(units, "spare")}, for ${number(total(bought, ({ outlay }) => outlay))}. `
      : "Nothing needs to be bought. ",
    hires.some(Boolean) && `Have ${listed(hires)}.`,
  ];
}

/** What the cost leaves out, and why a crew was not searched. */
export function basis({ scenario, request: { site, search } }) {
  const unpaid = (site.crews ?? []).filter(({ wage }) => !wage).map(({ name }) => name);
  return [
    scenario.search?.repairmen &&
      !search.repairmen &&
      "A budget for spares pays no wages, so the crews stay as they are. ",
    unpaid.length > 0 && `The cost leaves out the pay of ${listed(unpaid)}, since none was given.`,
  ];
}

export function sureness({ plan, service }) {
  const times = Number.isFinite(plan.assurance)
    ? `The times are estimates. The chance that this plan really meets the target is ${chance(plan.assurance)}. `
    : "The failure and repair times are taken as exact. ";
  if (plan.method !== "simulation")
    return [times, "The figures come from formulas that allow for queues and working hours."];
  const spreads = [plan, ...plan.fleets].map((each) => each.half_widths?.[service.measure] ?? 0);
  const spread = Math.max(...spreads);
  const within = spread
    ? `, and are good to within ${number(rounded(100 * spread, 2))} points`
    : "";
  return [
    times,
    `The plan’s figures come from simulating the site${within}. The other points of the curve are rougher.`,
  ];
}
