// The share of time with each number of units failed.

import { count, number, percent } from "../format.js";
import { requiredOf, sparesOf } from "../scenario.js";
import { axis, extent, wholeTicks } from "./plot.js";

const UNSEEN = 0.002; // Of the tallest bar.
const MOST_BARS = 30;
const MOST_STEPS = 400;

export function failedCard({ scenario: { fleet }, compared }, results) {
  const shares = results.map((result) => result.state_probabilities);
  const [low, high] = extent(shares.flatMap(visibleRange));
  const width = Math.ceil((high - low + 1) / MOST_STEPS);
  const starts = Array.from(
    { length: Math.ceil((high - low + 1) / width) },
    (_, index) => low + index * width,
  );
  const traces = compared.map(({ name, color, pattern, dash }, index) => {
    const y = starts.map((start) =>
      shares[index].slice(start, start + width).reduce((sum, each) => sum + each, 0),
    );
    const look =
      starts.length <= MOST_BARS
        ? {
            type: "bar",
            marker: {
              color,
              line: { color, width: 1 },
              pattern: { shape: pattern, size: 4, solidity: 0.45 },
            },
          }
        : { mode: "lines", line: { color, dash, shape: "hvh" } };
    return {
      name,
      x: starts,
      y,
      text: y.map(percent),
      textposition: "none",
      hovertemplate: "%{text}",
      ...look,
    };
  });
  const downFrom = ({ design }) => fleet.machines + sparesOf(design) - requiredOf(fleet) + 1;
  const layout = () => ({
    xaxis: axis("Units failed", { showgrid: false, ...wholeTicks(low, high + 10) }),
    yaxis: axis("Share of time", { tickformat: "~%", rangemode: "tozero" }),
    hovermode: "x unified",
    bargap: 0.2,
  });
  const sentences = compared.map(
    (each) =>
      `${each.name}: ${number(each.design.measures.mean_failed)} on average; ` +
      `the fleet is down once ${count(downFrom(each), "has", "have")} failed. `,
  );
  return {
    caption: [sentences, width > 1 && `Each step sums ${number(width)} counts.`],
    figure: () => ({ traces, layout: layout() }),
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
