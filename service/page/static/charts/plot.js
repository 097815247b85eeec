// What all charts share: Plotly, the colours and the layout.
//
// Plotly reads its labels as markup. So they are made of numbers and the page's own words alone.

import { named } from "../answer/words.js";
import { el } from "../dom.js";
import { allBut, capitalized, downtime, number, per } from "../format.js";

// Blue and vermilion are from the Okabe-Ito palette. Shape, dash and hatching say the same again.
export const CHOSEN = { color: "#0072b2", symbol: "star", size: 19, dash: "solid", pattern: "" };
export const OWN = { color: "#d55e00", symbol: "diamond", size: 12, dash: "dash", pattern: "/" };
export const INK = "#1c2733";
export const MUTED = "#55626f";
export const FAINT = "#aab4be";

const AXIS = {
  gridcolor: "#e9edf1",
  linecolor: FAINT,
  zeroline: false,
  fixedrange: true,
  automargin: true,
};
const LAYOUT = {
  margin: { l: 8, r: 12, t: 8, b: 8 },
  legend: {
    orientation: "h",
    x: 0,
    y: 1.02,
    yanchor: "bottom",
    itemclick: false,
    itemdoubleclick: false,
  },
  hoverlabel: { bgcolor: "#fff", bordercolor: FAINT, font: { color: INK }, align: "left" },
  hovermode: "closest",
  dragmode: false,
  showlegend: true,
};

// Loaded beside the first search, so that the words do not wait for it.
const plotly = new Promise((resolve, reject) => {
  const onerror = () => reject(new Error("The charts could not be loaded. Reload the page."));
  document.head.append(
    el("script", { src: "static/page/plotly.min.js", onload: resolve, onerror }),
  );
});

export const axis = (title, more) => ({ ...AXIS, title: { text: title, standoff: 10 }, ...more });

export const NARROW = matchMedia("screen and (max-width: 600px)");

/** What each chart shows, and at what width. */
const drawn = new Map();

// Plotly's own resizing can leave a legend on top of the plot.
const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const { figure, onPick, width } = drawn.get(target);
    if (target.clientWidth && target.clientWidth !== width) plot(target, figure, onPick);
  }
});

/**
 * Draw what `figure` returns, now and at each new width. A trace's `designs`, if it has any, say
 * what a click on each point picks.
 */
export async function draw(element, figure, onPick, signal) {
  await plotly;
  await new Promise((resolve) => setTimeout(resolve)); // Lets the browser paint, and take keys.
  signal.throwIfAborted();
  await plot(element, figure, onPick);
}

function plot(element, figure, onPick) {
  const { traces, layout, height = "" } = figure();
  element.style.height = height;
  drawn.set(element, { figure, onPick, width: element.clientWidth });
  resizes.observe(element);
  const font = { family: getComputedStyle(element).fontFamily, size: 12, color: MUTED };
  const done = window.Plotly.newPlot(
    element,
    traces.map(({ designs, ...trace }) => trace),
    structuredClone({ ...LAYOUT, font, ...layout }),
    { displayModeBar: false },
  );
  const designAt = ({ points: [{ curveNumber, pointNumber }] }) =>
    [pointNumber].flat().reduce((within, index) => within?.[index], traces[curveNumber].designs);
  element.on("plotly_click", (event) => designAt(event) && onPick(designAt(event)));
  element.on("plotly_hover", (event) =>
    element.classList.toggle("pickable", Boolean(designAt(event))),
  );
  element.on("plotly_unhover", () => element.classList.remove("pickable"));
  return done;
}

/** What a design says when it is pointed at. */
export const hoverText = (design, unit) =>
  [
    `<b>${capitalized(named(design))}</b>`,
    `${number(design.cost)} ${per(unit)}`,
    `${allBut(design.unavailability)} available`,
    `Down ${downtime(design.unavailability)} a year`,
    ...(design.feasible ? [] : ["Misses the target"]),
  ].join("<br>");

/** A trace of designs, each at the place that `x` and `y` give it. */
export const designTrace = (designs, x, y, unit, more) => ({
  type: "scatter",
  mode: "markers",
  x: designs.map(x),
  y: designs.map(y),
  hovertext: designs.map((design) => hoverText(design, unit)),
  hoverinfo: "text",
  designs,
  ...more,
});

/** The star of the chosen design, or the diamond of the form's own. */
export const mark = ({ name, design, color, symbol, size }, x, y, unit) =>
  designTrace([design], x, y, unit, {
    name,
    cliponaxis: false,
    marker: { color, symbol, size, line: { color: "#fff", width: 1.5 } },
  });

/** The least and the greatest of any number of values. */
export const extent = (values) =>
  values.reduce(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );

/** Ticks that never fall between whole numbers. */
export const wholeTicks = (low, high) => ({
  tickformat: ",d",
  ...(high - low < (NARROW.matches ? 9 : 20) && { dtick: 1 }),
});
