// The backtest: levels from the earlier part of the record, judged on the rest.

import { PLAN, TODAY, axis, hoverText } from "../charts/plot.js";
import { paragraph } from "../dom.js";
import { count, number, percent } from "../format.js";
import { calendarOf } from "./calendar.js";

/** In a sentence or two. */
export function sureness({ backtest, request: { storeroom } }) {
  if (!backtest)
    return storeroom.record
      ? "The record has too few issues to try a plan on, so the promise is untested."
      : "The demand is taken as known, so there is no record to try a plan on.";
  const { start, promised, delivered, plan, today } = backtest;
  const isOfAll = today?.issues === plan.issues;
  return [
    `A plan made in the same way, from the earlier record alone, promised ${percent(promised)}. `,
    `Of the ${count(plan.issues, "issue")} ${calendarOf(storeroom).span(start)} it met ${percent(delivered)}, with stock worth ${number(plan.investment)}. `,
    today?.issues > 0 &&
      (isOfAll
        ? `Today’s levels met ${percent(today.fill_rate)}, with ${number(today.investment)}.`
        : `Today’s levels met ${percent(today.fill_rate)} of the ${count(today.issues, "issue")} of the items that have any.`),
  ]
    .filter(Boolean)
    .join("");
}

export function backtestCard(answer) {
  const { backtest, request } = answer;
  const words = sureness(answer);
  if (!backtest) return { body: paragraph("", words) };
  return { caption: words, figure: figureOf(backtest, calendarOf(request.storeroom)) };
}

const figureOf =
  ({ start, end, promised, plan, today }, calendar) =>
  (look) => {
    const line = (name, replay, { tone, dash }) => {
      const all = replay?.periods ?? [];
      const periods = all
        .map((each, index) => ({ ...each, end: all[index + 1]?.start ?? end }))
        .filter(({ issues }) => issues);
      return {
        name,
        type: "scatter",
        mode: "lines+markers",
        x: periods.map((each) => calendar.placeOf((each.start + each.end) / 2)),
        y: periods.map(({ issues, issues_met }) => issues_met / issues),
        hovertext: periods.map((each) =>
          hoverText([
            name,
            `From ${calendar.text(each.start)}`,
            `${number(each.issues_met)} of ${count(each.issues, "issue")} met`,
          ]),
        ),
        hoverinfo: "text",
        cliponaxis: false,
        line: { color: look[tone], dash, width: 2 },
      };
    };
    const promise = {
      name: "Promised",
      mode: "lines",
      x: [start, end].map(calendar.placeOf),
      y: [promised, promised],
      hoverinfo: "skip",
      line: { color: look.muted, width: 1, dash: "dot" },
    };
    const traces = [
      line("The earlier plan", plan, PLAN),
      line("Today’s levels", today, TODAY),
      promise,
    ];
    // A short axis would make chance look like a collapse.
    const lowest = Math.min(0.8, ...traces.flatMap(({ y }) => y));
    const yaxis = axis("Issues met", {
      tickformat: ".0%",
      range: [Math.max(lowest - 0.04, 0), 1.005],
    });
    return { traces, layout: { xaxis: calendar.axis(start), yaxis } };
  };
