// The share of time with each number of units failed.

import { axis, barMarker, extent, wholeTicks } from "../../charts/plot.js";
import { count, number, percent } from "../../format.js";
import { requiredOf, sparesOf } from "../designs.js";
import { assumption } from "../words.js";

const UNSEEN = 0.002; // Of the tallest bar.
const MOST_BARS = 30;
const MOST_STEPS = 400;

export function failedCard({ request: { fleet }, compared }, results) {
  const shares = results.map((result) => result.state_probabilities);
  const [low, high] = extent(shares.flatMap(visibleRange));
  const width = Math.ceil((high - low + 1) / MOST_STEPS);
  const starts = Array.from(
    { length: Math.ceil((high - low + 1) / width) },
    (_, index) => low + index * width,
  );
  const traceOf = (each, index, look) => {
    const y = starts.map((start) =>
      shares[index].slice(start, start + width).reduce((sum, share) => sum + share, 0),
    );
    return {
      name: each.name,
      x: starts,
      y,
      text: y.map(percent),
      textposition: "none",
      hovertemplate: "%{text}",
      ...(starts.length <= MOST_BARS
        ? { type: "bar", marker: barMarker(each, look) }
        : { mode: "lines", line: { color: look[each.tone], dash: each.dash, shape: "hvh" } }),
    };
  };
  const downFrom = ({ design }) => fleet.machines + sparesOf(design) - requiredOf(fleet) + 1;
  const layout = (look) => ({
    xaxis: axis("Units broken", { showgrid: false, ...wholeTicks(low, high + 10, look) }),
    yaxis: axis("Share of time", { tickformat: "~%", rangemode: "tozero" }),
    hovermode: "x unified",
    bargap: 0.2,
  });
  const sentences = compared.map(
    (each) =>
      `${each.name}: ${number(each.design.measures.mean_failed)} on average; ` +
      `too few run once ${count(downFrom(each), "is", "are")} broken. `,
  );
  return {
    caption: [
      sentences,
      width > 1 && `Each step sums ${number(width)} counts. `,
      assumption(results[0]),
    ],
    figure: (look) => ({
      traces: compared.map((each, index) => traceOf(each, index, look)),
      layout: layout(look),
    }),
  };
}

/** The first and the last number of failed units whose bar could be seen. */
function visibleRange(shares) {
  const least = extent(shares)[1] * UNSEEN;
  return [
    shares.findIndex((share) => share >= least),
    shares.findLastIndex((share) => share >= least),
  ];
}
