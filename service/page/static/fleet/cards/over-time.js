// Availability and reliability over time.

import { axis, extent } from "../../charts/plot.js";
import { download } from "../../exports.js";
import { allBut, capitalized, count, duration, rounded, suitingUnit } from "../../format.js";
import { HOURS } from "../../units.js";
import { assumption } from "../words.js";

const NARROWEST = 1e-6;

/** `curves` are the results of /transient for the designs compared, each with its request. */
export function overTimeCards({ compared, unit, title }, curves) {
  const { horizon, initial_failed: failed } = curves[0].request;
  const shownUnit = suitingUnit(horizon * HOURS[unit]);
  const shown = (time) => (time * HOURS[unit]) / HOURS[shownUnit];
  const figure = (measure, label) => (look) => ({
    traces: compared.map(({ name, tone, dash }, index) => {
      const { points } = curves[index];
      return {
        name,
        mode: "lines",
        line: { color: look[tone], dash, width: 2.5 },
        cliponaxis: false,
        x: points.map((point) => shown(point.time)),
        y: points.map((point) => point[measure]),
        text: points.map((point) => allBut(point[`un${measure}`])),
        hovertemplate: "%{text}",
      };
    }),
    layout: {
      xaxis: axis(`${capitalized(shownUnit)}s from now`, {
        tickformat: ",~r",
        range: [0, shown(horizon)],
      }),
      yaxis: axis(label, { tickformat: ".10~%", range: rangeOf(curves, measure) }),
      hovermode: "x unified",
    },
  });
  const atEnd = (measure) =>
    compared.map(
      ({ name }, index) => `${name}: ${allBut(curves[index].points.at(-1)[`un${measure}`])}. `,
    );
  const start = `starting with ${failed ? count(failed, "unit") : "nothing"} broken`;
  const headings = [
    `${capitalized(shownUnit)}s from now`,
    ...compared.flatMap(({ name }) => [
      `${name}: chance of being up`,
      `${name}: chance of no outage yet`,
    ]),
  ];
  const row = ({ time }, at) => [
    rounded(shown(time), 9),
    ...curves.flatMap(({ points }) => [
      allBut(points[at].unavailability),
      allBut(points[at].unreliability),
    ]),
  ];
  const caveat = assumption(curves[0]);
  return [
    {
      caption: [
        `The chance of being up after ${duration(horizon, unit)}, ${start}. `,
        atEnd("availability"),
        caveat,
      ],
      figure: figure("availability", "Chance of being up"),
      downloads: download("Over time", title, headings, () => curves[0].points.map(row)),
    },
    {
      caption: [
        `The chance of no outage at all in ${duration(horizon, unit)}, ${start}. `,
        atEnd("reliability"),
        caveat,
      ],
      figure: figure("reliability", "Chance of no outage yet"),
    },
  ];
}

/** Up to 100% and no further, even for a curve that never leaves it. */
function rangeOf(curves, measure) {
  const [lowest] = extent(curves.flatMap(({ points }) => points.map((point) => point[measure])));
  const span = Math.max(1 - lowest, NARROWEST);
  return [1 - 1.04 * span, 1 + 0.04 * span];
}
