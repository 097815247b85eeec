// What the plan, and today's crew and stock, would have done in the period of the file.

import { axis, extent, wholeTicks } from "../../charts/plot.js";
import { el, strong, table } from "../../dom.js";
import { download } from "../../exports.js";
import { count, lostTime, number, percent } from "../../format.js";
import { HOURS } from "../../units.js";
import { isSameDesign, named, requiredOf, sparesOf } from "../designs.js";
import { marginWords } from "./sureness.js";

const SPELLS_SHOWN = 5;
const MS_PER_HOUR = 3_600_000;

/** The API's dates are on the file's own clock. Read as UTC, no time zone moves them. */
const momentOf = (text) => new Date(`${text}Z`);
const dateOf = (moment, more) =>
  moment.toLocaleString("en-GB", { dateStyle: "medium", timeZone: "UTC", ...more });

/** `replays` are the results of /replay for the designs compared. */
export function historyCard(answer, replays) {
  const { compared, request, unit, title } = answer;
  const { starts_on, span, failed_at } = request.history;
  const after = (hours) => new Date(momentOf(starts_on).getTime() + hours * MS_PER_HOUR);
  const period = `from ${dateOf(after(0))} to ${dateOf(after((span - 1) * HOURS.second))}`;
  const spells = (most) => () =>
    compared.flatMap(({ name }, index) =>
      replays[index].shortages
        .slice(0, most)
        .map(({ start, duration, most_short }) => [
          name,
          dateOf(momentOf(start), { timeStyle: "short" }),
          lostTime(duration * HOURS[unit]),
          number(most_short),
        ]),
    );
  const headings = ["With", "Short from", "Running time lost", "Most machines missing"];
  const worst = (most) =>
    spells(most)().length > 0 && table("The longest shortages", headings, spells(most)());
  return {
    // Made anew each time, since an element cannot be both in the card and in the report.
    get caption() {
      const opening = `The file has ${count(failed_at.length, "breakdown")} ${period}. `;
      return [opening, outcome(answer), backtestWords(answer), marginWords(answer)];
    },
    figure: (look) => figureOf(answer, replays, (time) => after(time * HOURS[unit]), look),
    body: worst(1) && [el("h3", {}, "The longest shortages"), worst(SPELLS_SHOWN)],
    downloads: worst(1) && download("Shortages", title, headings, spells(Infinity)),
    inReport: worst(3),
  };
}

/** A design's share in the terms of the target, if a replay can show that. */
function reached({ service }, measures) {
  const share = measures[service.measure] ?? null;
  const [value, what] =
    share === null
      ? [measures.availability, MEANINGS.availability]
      : [share, MEANINGS[service.measure]];
  return what(percent(value ?? 0));
}

const MEANINGS = {
  availability: (share) => ["enough machines running ", strong(share), " of the time"],
  operating_share: (share) => [strong(share), " of the machines running"],
  fill_rate: (share) => ["a spare ready for ", strong(share), " of the breakdowns"],
};

function outcome(answer) {
  const { plan, today } = answer;
  const beside = today?.replay && !isSameDesign(plan, today);
  return [
    ["With this plan you would have had ", reached(answer, plan.replay), ". "],
    beside && [`With today’s ${named(today)}: `, reached(answer, today.replay), ". "],
  ];
}

function backtestWords(answer) {
  const { backtest, isPicked } = answer;
  if (!backtest || isPicked) return null;
  const { design, held, not_run } = backtest;
  if (!design) return `${not_run} `;
  return [
    `Planning in the same way on ${dateOf(momentOf(backtest.split_on))}, from the first half of `,
    `the file, would have chosen ${named(design)}, and given `,
    reached(answer, backtest.reached),
    held === null
      ? " in the second half. "
      : [" in the second half, which ", strong(held ? "meets" : "misses"), " the target. "],
  ];
}

function figureOf({ compared, request: { fleet } }, replays, momentAt, look) {
  const slack = fleet.machines - requiredOf(fleet);
  const traces = compared.flatMap(({ name, design, tone }, index) => {
    const x = replays[index].failed.map(({ time }) => momentAt(time).toISOString().slice(0, 19));
    const covered = sparesOf(design) + slack;
    return [
      {
        name: `${name}: machines broken`,
        mode: "lines",
        line: { color: look[tone], width: 1, shape: "hv", dash: index ? "dot" : "solid" },
        x,
        y: replays[index].failed.map(({ failed }) => failed),
        zorder: -index,
        hovertemplate: "%{y}",
      },
      {
        name: `${name}: ${slack ? `short above ${number(covered)}` : count(covered, "spare")}`,
        mode: "lines",
        line: { color: look[tone], width: 2.5, dash: "dash" },
        x: [x[0], x.at(-1)],
        y: [covered, covered],
        hoverinfo: "skip",
      },
    ];
  });
  const [, most] = extent(traces.flatMap(({ y }) => y));
  const range = [0, 1.05 * Math.max(most, 1)];
  return {
    traces,
    layout: {
      xaxis: { type: "date", hoverformat: "%-d %b %Y, %H:%M" },
      yaxis: axis("Machines broken", { range, ...wholeTicks(0, most, look) }),
      hovermode: "x unified",
    },
  };
}
