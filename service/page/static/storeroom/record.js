// One item's record of issues, with the stock that its new levels and today's would have kept.

import { runJob } from "../api.js";
import { PLAN, TODAY, axis, extent, hoverText, wholeTicks } from "../charts/plot.js";
import { count, duration, exact, number } from "../format.js";
import { calendarOf } from "./calendar.js";
import { total } from "./rows.js";

/** The share of the record's length that a bar takes, unless the record is kept in periods. */
const BAR_WIDTH = 1 / 250;

/** The card of a row of the items' table. */
export async function recordCard({ item, plan, today }, { storeroom }, signal) {
  const title = [item.name, item.description].filter(Boolean).join(": ");
  const facts = `${title}. It costs ${exact(item.price)}, and takes ${item.lead_time ? duration(item.lead_time, storeroom.time_unit) : "no time"} to arrive. `;
  if (item.demand) return { caption: `${facts}Its demand is taken as known, so it has no record.` };
  const calendar = calendarOf(storeroom);
  const { times = [], quantities = [] } = item.issues ?? {};
  if (!times.length)
    return {
      caption: `${facts}It was not issued ${calendar.span()}, so its levels rest on what became of other such items. The new ones are ${levelsOf(plan)}.`,
    };
  const items = [plan, today]
    .filter(Boolean)
    .map(({ min, max }, index) => ({ ...item, name: String(index), min, max }));
  const request = { storeroom: { ...storeroom, items }, include_stock_history: true };
  const [anew, asToday] = (await runJob("storeroom", request, signal)).result.items;
  const caption = [
    facts,
    `It had ${count(times.length, "issue")} ${calendar.span()}, for ${count(total(quantities), "unit")}. `,
    `From a full shelf, the new levels (${levelsOf(anew)}) would have met ${number(anew.issues_met)}`,
    asToday && `, and today’s (${levelsOf(asToday)}) ${number(asToday.issues_met)}`,
    ".",
  ];
  return { caption, figure: figureOf(item.issues, anew, asToday, storeroom.record, calendar) };
}

const levelsOf = ({ min, max }) =>
  max ? `min ${exact(min)}, max ${exact(max)}` : "0: bought only when asked for";

const figureOf =
  ({ times, quantities }, anew, asToday, { length, period }, calendar) =>
  (look) => {
    const stock = (name, levels, { tone, dash }, width) => {
      const history = levels?.stock_history ?? [];
      const points = [...history, ...history.slice(-1).map((last) => ({ ...last, time: length }))];
      return {
        name,
        type: "scatter",
        mode: "lines",
        x: points.map(({ time }) => calendar.placeOf(time)),
        y: points.map(({ on_hand }) => on_hand),
        hoverinfo: "skip",
        line: { color: look[tone], dash, width, shape: "hv" },
      };
    };
    const issues = {
      name: "Issued",
      type: "bar",
      x: times.map(calendar.placeOf),
      y: quantities,
      offset: 0,
      width: calendar.widthOf(
        Math.max(length * BAR_WIDTH * (look.isNarrow ? 2 : 1), 0.4 * (period ?? 0)),
      ),
      hovertext: times.map((time, at) =>
        hoverText([calendar.text(time), count(quantities[at], "unit")]),
      ),
      hoverinfo: "text",
      marker: { color: look.faint },
    };
    const traces = [
      issues,
      stock("Stock, today’s levels", asToday, { ...TODAY, dash: "dot" }, 1.5),
      stock("Stock, new levels", anew, PLAN, 2),
    ];
    const [low, high] = extent([0, ...traces.flatMap(({ y }) => y)]);
    const yaxis = axis(low < 0 ? "Units (below 0: short)" : "Units", {
      ...wholeTicks(low, high, { isNarrow: true }),
      zeroline: true,
      zerolinecolor: look.muted,
    });
    return { traces, layout: { xaxis: calendar.axis(), yaxis, barmode: "overlay" } };
  };
