// The plan beside today's fleet, in tables.

import { table } from "../dom.js";
import { chance, number } from "../format.js";
import { crewNamed, sparesOf } from "./designs.js";

const COST_NAMES = {
  spare_price: "Owning spares",
  cold_spare_owned: "Keeping spares",
  warm_spare_owned: "Keeping warm spares",
  cold_spare_on_shelf: "Spares on the shelf",
  warm_spare_on_shelf: "Warm spares on shelf",
  busy_repairman: "Crew at work",
  idle_repairman: "Crew standing by",
  wages: "Wages",
  busy_extra_repairmen: "Extra repairmen",
  per_repair: "Parts",
  missing_machine: "Machines out of use",
  downtime: "Too few running",
  failed_unit: "Units in the shop",
  operating_machine: "Running machines",
  full_fleet_machine: "Full fleet",
  per_switch_failure: "Spares failing to start",
  per_balk: "Sent elsewhere",
  per_renege: "Left the queue",
};

const IN_BRIEF = ["fill_rate", "mean_turnaround", "repairman_utilization"];

/** What each price adds to a design's cost, by its name. One pay for the whole crew is one item. */
export function costItems({ request: { costs } }, { cost_breakdown: all }) {
  const { busy_repairman: busy, idle_repairman: idle, ...others } = all;
  const isOnePay = costs?.busy_repairman && costs.busy_repairman === costs.idle_repairman;
  const items = Object.entries(isOnePay ? { wages: busy + idle, ...others } : all);
  return Object.fromEntries(items.map(([name, amount]) => [COST_NAMES[name] ?? name, amount]));
}

/** Every measure that the specification lists, but for those of features that are not used. */
export function measuresTable(answer) {
  const isUsed = (name) => answer.compared.some(({ design }) => design.measures[name]);
  return tableOf(answer, Object.keys(answer.measures).filter(isUsed));
}

/** What a manager would ask about. */
export const briefTable = (answer) =>
  tableOf(answer, answer.scenario.page.no_repair ? [] : IN_BRIEF);

function tableOf(answer, names) {
  const { compared, measures, money, unit, scenario, request, service } = answer;
  const [cost, ...served] = answer.figures;
  const shown =
    (read, /** @type {(value: number, unit: string) => string} */ show = number) =>
    (design) =>
      Number.isFinite(read(design)) && show(read(design), unit);
  const rows = [
    ["Crew", (design) => !scenario.page.no_repair && crewNamed(design)],
    ["Spares", shown(sparesOf)],
    cost,
    ...Object.keys(money.isPurchase ? {} : costItems(answer, answer.plan)).map((name) => [
      `· ${name}`,
      shown((design) => costItems(answer, design)[name]),
    ]),
    ...served,
    [
      answer.goals.hasTarget ? "Meets the target" : "Within the budget",
      (design) => answer.goals.text && (design.feasible ? "Yes" : "No"),
    ],
    [
      "Chance that it really does",
      shown((design) => request.constraints && design.assurance, chance),
    ],
    ...names
      .filter((name) => name !== service.measure)
      .map((name) => [
        measures[name].label,
        shown((design) => design.measures[name], measures[name].show),
      ]),
  ];
  const columns = compared.toReversed();
  const filled = rows
    .map(([label, read]) => [label, ...columns.map(({ design }) => read(design))])
    .filter(([, ...cells]) => cells.some(Boolean))
    .map((cells) => cells.map((cell) => cell || "–"));
  return table("Today beside the plan", ["Measure", ...columns.map(({ name }) => name)], filled);
}
