// What all charts share: Plotly, the colours and the layout.
//
// A figure is a function that takes a `look` and returns `traces`, a `layout` and perhaps a
// `height` in pixels. Plotly reads its labels as markup, so a user's text goes through `plain` first.

import { el } from "../dom.js";

// Shape, dash and hatching say again what the colour says.
export const PLAN = { tone: "plan", symbol: "star", size: 19, dash: "solid", pattern: "" };
export const TODAY = { tone: "today", symbol: "diamond", size: 12, dash: "dash", pattern: "/" };

const TONES = ["ink", "muted", "faint", "line", "paper", "ground", "plan", "today", "accent-wash"];
const NARROW_PIXELS = 520;
const ON_PAPER = { width: 700, height: 230 };
const DARK = matchMedia("(prefers-color-scheme: dark)");

/** Loaded beside the first search, so that the words do not wait for it. */
const library = new Promise((resolve, reject) => {
  const onload = () => resolve(window["Plotly"]);
  const onerror = () => reject(new Error("The charts could not be loaded. Reload the page."));
  document.head.append(el("script", { src: "static/page/plotly.min.js", onload, onerror }));
});

/** What each chart shows, and at what width. */
const drawn = new Map();

// Plotly's own resizing can leave a legend on top of the plot.
const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries)
    if (target.clientWidth && target.clientWidth !== drawn.get(target).width) plot(target);
});

DARK.addEventListener("change", () => drawn.forEach((_, element) => plot(element)));

/**
 * Draw a figure, now and at each new width or theme. A trace's `picks`, if it has any, say what a
 * click on each point hands to `onPick`.
 */
export async function draw(element, figure, onPick, signal) {
  await library;
  await new Promise((resolve) => setTimeout(resolve)); // Lets the browser paint, and take keys.
  signal.throwIfAborted();
  drawn.set(element, { figure, onPick });
  resizes.observe(element);
  await plot(element);
}

export function erase(element) {
  resizes.unobserve(element);
  if (drawn.delete(element)) library.then((Plotly) => Plotly.purge(element));
}

/** A figure as the address of an image, in the colours of an element. Paper cannot clip it. */
export async function imageOf(figure, element) {
  const { data, layout, height = Infinity } = styled(figure, element, ON_PAPER.width);
  const size = { ...ON_PAPER, height: Math.min(height, ON_PAPER.height) };
  return (await library).toImage({ data, layout }, { format: "svg", ...size });
}

async function plot(element) {
  const Plotly = await library;
  const chart = drawn.get(element);
  if (!chart) return;
  chart.width = element.clientWidth;
  const { data, layout, height, traces } = styled(chart.figure, element, chart.width);
  element.style.height = height ? `${height}px` : "";
  const done = Plotly.newPlot(element, data, layout, { displayModeBar: false });
  const pickAt = ({ points: [{ curveNumber, pointNumber }] }) =>
    [pointNumber].flat().reduce((within, index) => within?.[index], traces[curveNumber].picks);
  element.on("plotly_click", (event) => pickAt(event) && chart.onPick(pickAt(event)));
  element.on("plotly_hover", (event) =>
    element.classList.toggle("pickable", Boolean(pickAt(event))),
  );
  element.on("plotly_unhover", () => element.classList.remove("pickable"));
  await done;
}

function styled(figure, element, width) {
  const style = getComputedStyle(element);
  const tones = Object.fromEntries(
    TONES.map((name) => [name, style.getPropertyValue(`--${name}`)]),
  );
  const { traces, layout, height } = figure({ ...tones, isNarrow: width < NARROW_PIXELS });
  const axis = {
    gridcolor: tones.line,
    linecolor: tones.faint,
    zeroline: false,
    fixedrange: true,
    automargin: true,
  };
  return {
    traces,
    height,
    data: traces.map(({ picks, ...trace }) => trace),
    layout: {
      font: { family: style.fontFamily, size: 12, color: tones.muted },
      paper_bgcolor: tones.paper,
      plot_bgcolor: tones.paper,
      margin: { l: 8, r: 16, t: 8, b: 8 },
      legend: {
        orientation: "h",
        x: 0,
        y: 1.02,
        yanchor: "bottom",
        itemclick: false,
        itemdoubleclick: false,
      },
      hoverlabel: {
        bgcolor: tones.paper,
        bordercolor: tones.faint,
        font: { color: tones.ink },
        align: "left",
      },
      hovermode: "closest",
      dragmode: false,
      showlegend: true,
      ...layout,
      xaxis: { ...axis, ...layout.xaxis },
      yaxis: { ...axis, ...layout.yaxis },
    },
  };
}

export const axis = (title, more) => ({
  title: { text: title, standoff: 10, font: { size: 12 } },
  ...more,
});

/** Text that Plotly shows as it is. */
export const plain = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** What a point says when it is pointed at: a title, and a line for each of the rest. */
export const hoverText = (lines) =>
  [`<b>${plain(lines[0])}</b>`, ...lines.slice(1).filter(Boolean).map(plain)].join("<br>");

/** A trace of points that can be picked. `x` and `y` place each, and `lines` describes it. */
export const dots = (picks, { x, y, lines }, more) => ({
  type: "scatter",
  mode: "markers",
  x: picks.map(x),
  y: picks.map(y),
  hovertext: picks.map((each) => hoverText(lines(each))),
  hoverinfo: "text",
  picks,
  ...more,
});

/** The star of the plan, or the diamond of today. */
export const mark = ({ name, design, tone, symbol, size }, places, look) =>
  dots([design], places, {
    name,
    picks: undefined,
    legendrank: 1,
    cliponaxis: false,
    marker: { color: look[tone], symbol, size, line: { color: look.paper, width: 1.5 } },
  });

/** The fill of the plan's bars, or of today's. */
export const barMarker = ({ tone, pattern }, look) => ({
  color: look[tone],
  line: { color: look[tone], width: 1 },
  pattern: { shape: pattern, size: 5, solidity: 0.45, bgcolor: look.paper },
});

/** The least and the greatest of any number of values. */
export const extent = (values) =>
  values.reduce(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );

/** Ticks that never fall between whole numbers. */
export const wholeTicks = (low, high, { isNarrow }) => ({
  tickformat: ",d",
  ...(high - low < (isNarrow ? 9 : 20) && { dtick: 1 }),
});
