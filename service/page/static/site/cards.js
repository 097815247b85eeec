// The cards of a site's answer.

import { barsFigure } from "../charts/bars.js";
import { curveFigure } from "../charts/curve.js";
import { PLAN, TODAY } from "../charts/plot.js";
import { link, longTable, paragraph, strong, table } from "../dom.js";
import { download } from "../exports.js";
import { allBut, count, exact, listed, number, percent, repairmen } from "../format.js";
import { hasDowntimePrice, purchases, total } from "./words.js";

const MOST_CAUSES = 8;
const MOST_REPORTED = 8;

/** The figures of a design, each as its label and how to read it. */
export const figures = ({ money, service }) => [
  [money.label, (design) => number(money.of(design))],
  [INVESTMENT.label, (design) => number(INVESTMENT.of(design))],
  [service.label, (design) => allBut(service.shortfall(design))],
];

const INVESTMENT = { label: "Value of the spares", of: (design) => design.investment };

/** Once downtime has a price, the cost mostly shows that, and hides what a higher level takes. */
const spendingOf = ({ request, money }) =>
  hasDowntimePrice(request) && (request.search.spares || request.search.spare_machines)
    ? INVESTMENT
    : money;

export function curveCard(answer, pick) {
  const { frontier, plan, today, service } = answer;
  const columns = figures(answer);
  const crew = (point) =>
    repairmen(total(point.crews?.map((each) => each.repairmen) ?? point.repairmen, (each) => each));
  const lines = (design) => [
    crew(design),
    ...columns.map(([label, read]) => `${label}: ${read(design)}`),
  ];
  const marked = [
    { ...PLAN, name: answer.isPicked ? "Your pick" : "The plan", design: plan },
    ...(today ? [{ ...TODAY, name: "Today", design: today }] : []),
  ];
  const row = (point, index) => [
    link(`Plan ${index + 1}, with ${crew(point)}`, () => pick(point), { id: `point-${index}` }),
    ...columns.map(([, read]) => read(point)),
    point.feasible ? point.chosen && strong("Recommended") : "Misses the target",
  ];
  return {
    caption: "Each point on the line is the best plan found for its money.",
    advice: "Click one to pick it instead.",
    figure: curveFigure({ frontier, marked, money: spendingOf(answer), service, lines }),
    onPick: pick,
    table: longTable(
      "Plans compared",
      ["Plan", ...columns.map(([label]) => label), "Verdict"],
      frontier,
      row,
    ),
    downloads: download("Plans compared", answer.title, `jobs/${answer.jobId}/frontier.csv`),
  };
}

const STOCK_HEADINGS = ["Item", "Today", "The plan", "To buy", "Price", "Outlay"];
const stockRow = ({ name, have, wanted, buy, price, outlay }) => [
  name,
  exact(have),
  exact(wanted),
  buy ? strong(exact(buy)) : "–",
  number(price),
  buy ? number(outlay) : "–",
];

export function stockCard(answer) {
  const { title, jobId, isPicked, scenario } = answer;
  const point = isPicked ? `?point=${scenario.page.picked}` : "";
  return {
    caption: "The largest outlay first. Spares beyond the plan need not be replaced.",
    body: longTable("What to buy", STOCK_HEADINGS, purchases(answer), stockRow),
    downloads: download("Stock list", title, `jobs/${jobId}/stock.csv${point}`),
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
export function measuresTable(label, entries, measures, unit, first = []) {
  const columns = [
    ...first,
    ...Object.entries(measures).map(([name, { label: heading, show }]) => [
      heading,
      (entry) => (Number.isFinite(entry[name]) ? show(entry[name], unit) : "–"),
    ]),
  ];
  const row = (entry, index) => [entry.name, ...columns.map(([, read]) => read(entry, index))];
  return longTable(label, [label, ...columns.map(([heading]) => heading)], entries, row);
}

export const crewsTable = ({ plan, scenario, measures, unit }) =>
  measuresTable("Crew", plan.crews, measures.crews, unit, [
    ["Repairmen today", (_, index) => String(scenario.site.crews[index].repairmen ?? "–")],
    ["The plan", (crew) => strong(exact(crew.repairmen))],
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
  const [cost, ...rest] = figures(answer);
  const parts = Object.keys(plan.cost_breakdown)
    .filter((name) => designs.some((design) => design.cost_breakdown[name]))
    .map((name) => [
      `· ${COST_NAMES[name]}`,
      (design) => number(money.of({ cost: design.cost_breakdown[name] })),
    ]);
  const crews = plan.crews.map(({ name }, index) => [
    `Repairmen: ${name}`,
    (design) => exact(design.crews[index].repairmen),
  ]);
  const rows = [cost, ...parts, ...rest, ...crews].map(([label, read]) => [
    label,
    ...designs.map(read),
  ]);
  return table("Today beside the plan", ["Measure", ...(today ? ["Today"] : []), "The plan"], rows);
}
