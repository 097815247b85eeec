// The cards of a site's answer.

import { barsFigure } from "../charts/bars.js";
import { PLAN } from "../charts/plot.js";
import { longTable, paragraph, strong, table } from "../dom.js";
import { download } from "../exports.js";
import { count, exact, listed, number, percent, rounded } from "../format.js";
import { crewText } from "./crews.js";
import { purchases, total } from "./words.js";

const MOST_CAUSES = 8;
const MOST_REPORTED = 8;

const STOCK_HEADINGS = ["Item", "Today", "The plan", "To buy", "Price", "Outlay"];
const stockRow = ({ name, have, wanted, buy, price, outlay }) => [
  name,
  exact(have),
  exact(wanted),
  buy ? strong(exact(buy)) : "–",
  exact(price),
  buy ? exact(rounded(outlay, 12)) : "–",
];

export function stockCard(answer) {
  const bought = purchases(answer);
  return {
    caption: "The largest outlay first. Spares beyond the plan need not be replaced.",
    body: longTable("What to buy", STOCK_HEADINGS, bought, stockRow),
    downloads: download("Stock list", answer.title, STOCK_HEADINGS, () => bought.map(stockRow)),
  };
}

/** The largest purchases, for the report. */
export function stockInBrief(answer) {
  const bought = purchases(answer).filter(({ buy }) => buy);
  const rest = bought.slice(MOST_REPORTED);
  const outlay = number(total(rest, (each) => each.outlay));
  return [
    bought.length
      ? table("What to buy", STOCK_HEADINGS, bought.slice(0, MOST_REPORTED).map(stockRow))
      : paragraph("", "Nothing."),
    rest.length > 0 &&
      paragraph(
        "byline",
        `And ${count(rest.length, "more item")}, for ${outlay}. The stock list has them all.`,
      ),
  ];
}

/** A row for each entry of one of the plan's lists, and a column for each of its measures. */
export function measuresCard({ plan, measures, unit, title }, list, label, first = []) {
  const entries = plan[list];
  const columns = [
    ...first,
    ...Object.entries(measures[list]).map(([name, { label: heading, show }]) => [
      heading,
      (entry) => (Number.isFinite(entry[name]) ? show(entry[name], unit) : "–"),
    ]),
  ];
  const row = (entry, index) => [entry.name, ...columns.map(([, read]) => read(entry, index))];
  const headings = [label, ...columns.map(([heading]) => heading)];
  return (
    entries.length > 0 && {
      body: longTable(label, headings, entries, row),
      downloads: list === "parts" && download("Each part", title, headings, () => entries.map(row)),
    }
  );
}

export const crewsCard = (answer) =>
  measuresCard(answer, "crews", "Crew", [
    [
      "Repairmen today",
      (_, index) =>
        crewText(answer.scenario.site.crews[index], answer.scenario.site.crews[index].repairmen),
    ],
    [
      "The plan",
      (crew, index) => strong(crewText(answer.request.site.crews[index], crew.repairmen)),
    ],
  ]);

export function causesCard({ plan }) {
  const worst = (entries) =>
    entries
      .filter((each) => each.downtime_share > 0.005)
      .toSorted((a, b) => b.downtime_share - a.downtime_share);
  const [parts, crews] = [worst(plan.parts).slice(0, MOST_CAUSES), worst(plan.crews)];
  if (!parts.length) return null;
  const series = { ...PLAN, name: "The plan", amounts: parts.map((part) => part.downtime_share) };
  const queues = crews.map(({ name, downtime_share }) => `${percent(downtime_share)} at ${name}`);
  return {
    caption: [
      `The parts that machines wait for most, under this plan. ${parts[0].name} comes first. `,
      queues.length > 0 &&
        `Of all the downtime, repairs that wait for a crew cause ${listed(queues)}.`,
    ],
    figure: barsFigure(
      "Share of the downtime",
      parts.map(({ name }) => name),
      [series],
      percent,
    ),
  };
}

const COST_NAMES = {
  holding: "Owning spares",
  wages: "Wages",
  missing_machine: "Machines out of use",
  backorder: "Waiting for parts",
};

export function besideToday(answer) {
  const { plan, today, money } = answer;
  const designs = [today, plan].filter(Boolean);
  const [cost, ...rest] = answer.figures;
  const parts = Object.keys(plan.cost_breakdown)
    .filter((name) => designs.some((design) => design.cost_breakdown[name]))
    .map((name) => [
      `· ${COST_NAMES[name]}`,
      (design) => number(money.of({ cost: design.cost_breakdown[name] })),
    ]);
  const crews = plan.crews.map(({ name }, index) => [
    `Repairmen: ${name}`,
    (design) => crewText(answer.request.site.crews[index], design.repairmen[index]),
  ]);
  const rows = [cost, ...parts, ...rest, ...crews].map(([label, read]) => [
    label,
    ...designs.map(read),
  ]);
  return table("Today beside the plan", ["Measure", ...(today ? ["Today"] : []), "The plan"], rows);
}
