// Availability and reliability over time.

import { download } from "../exports.js";
import { allBut, capitalized, count } from "../format.js";
import { axis, extent } from "./plot.js";

const NARROWEST = 1e-6;

/** `curves` are the results of /transient for the designs compared, each with its request. */
export function overTimeCards({ compared, unit }, curves) {
  const { horizon, initial_failed: failed } = curves[0].request;
  const figure = (measure, title) => ({
    traces: compared.map(({ name, color, dash }, index) => {
      const { points } = curves[index];
      return {
        name,
        mode: "lines",
        line: { color, dash, width: 2.5 },
        cliponaxis: false,
        x: points.map((point) => point.time),
        y: points.map((point) => point[measure]),
        text: points.map((point) => allBut(point[`un${measure}`])),
        hovertemplate: "%{text}",
      };
    }),
    layout: {
      xaxis: axis(`${capitalized(unit)}s from now`, { tickformat: ",~r", range: [0, horizon] }),
      yaxis: axis(title, { tickformat: ".10~%", range: rangeOf(curves, measure) }),
      hovermode: "x unified",
    },
  });
  const atEnd = (measure) =>
    compared.map(
      ({ name }, index) => `${name}: ${allBut(curves[index].points.at(-1)[`un${measure}`])}. `,
    );
  const start = `starting with ${failed ? count(failed, "unit") : "nothing"} failed`;
  const isAssumed = curves[0].warnings.some(({ code }) => code === "assumed_exponential");
  const caveat = isAssumed && "These curves are for purely random times with the same means.";
  return [
    {
      caption: [
        `The chance of being up after ${count(horizon, unit)}, ${start}. `,
        atEnd("availability"),
        caveat,
      ],
      figure: () => figure("availability", "Chance of being up"),
      downloads: compared.map(({ name }, index) =>
        download(name, "over-time.csv", "transient.csv", curves[index].request),
      ),
    },
    {
      caption: [
        `The chance of no outage at all in ${count(horizon, unit)}, ${start}. `,
        atEnd("reliability"),
        caveat,
      ],
      figure: () => figure("reliability", "Chance of no outage yet"),
    },
  ];
}

/** Up to 100% and no further, even for a curve that never leaves it. */
function rangeOf(curves, measure) {
  const [lowest] = extent(curves.flatMap(({ points }) => points.map((point) => point[measure])));
  const span = Math.max(1 - lowest, NARROWEST);
  return [1 - 1.04 * span, 1 + 0.04 * span];
}
