// The times in a file, against those that the fitted distribution expects.

import { axis } from "../charts/plot.js";
import { capitalized, count, duration, number, suitingUnit } from "../format.js";
import { HOURS } from "../units.js";

/** `block` is "failure" or "repair". */
export function histogramCard(fit, block) {
  const histogram = fit.estimates[block]?.histogram;
  if (!histogram) return null;
  const { edges, counts, expected } = histogram;
  const { mean_time, scv } = fit[block];
  const unit = suitingUnit(mean_time * HOURS[fit.time_unit]);
  const at = edges.map((edge) => (edge * HOURS[fit.time_unit]) / HOURS[unit]);
  const middles = counts.map((_, index) => (at[index] + at[index + 1]) / 2);
  const hovertext = counts.map((seen, index) => {
    const end = index === counts.length - 1 ? "or more" : `to ${number(at[index + 1])}`;
    return `${number(at[index])} ${end} ${unit}s: ${count(seen, "time")}, for ${number(expected[index])} fitted`;
  });
  const figure = (look) => ({
    traces: [
      {
        type: "bar",
        name: "In the file",
        x: middles,
        y: counts,
        hovertext,
        hoverinfo: "text",
        marker: { color: look.faint },
      },
      {
        name: "Fitted",
        mode: "lines+markers",
        x: middles,
        y: expected,
        hoverinfo: "skip",
        line: { color: look.plan, width: 2.5 },
      },
    ],
    layout: {
      xaxis: axis(`${capitalized(unit)}s`, { showgrid: false, tickformat: ",~r" }),
      yaxis: axis("Cases", { rangemode: "tozero" }),
      bargap: 0.08,
    },
  });
  return {
    caption:
      `${duration(mean_time, fit.time_unit)} on average, and ${spread(scv)}. ` +
      "The line should follow the bars. The last bar holds everything longer, too.",
    figure,
  };
}

function spread(scv) {
  if (scv === 1) return "purely random";
  return scv < 1 ? "more regular than pure chance" : "more scattered than pure chance";
}
