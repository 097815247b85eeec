// Named amounts as bars that lie on their sides.

import { axis, barMarker, extent, plain } from "./plot.js";

const LONGEST_LABEL = { narrow: 18, wide: 40 };

/** Each of the `series` has a `name`, a look and an amount for each label. `show` says an amount. */
export const barsFigure = (title, labels, series, show) => (look) => {
  const longest = LONGEST_LABEL[look.isNarrow ? "narrow" : "wide"];
  const places = labels.map((_, index) => index);
  const traces = series.map(({ name, amounts, tone, pattern }) => ({
    type: "bar",
    orientation: "h",
    name,
    x: amounts,
    y: places,
    text: amounts.map(show),
    textposition: "outside",
    cliponaxis: false,
    constraintext: "none",
    textfont: { size: 11 },
    hoverinfo: "skip",
    marker: barMarker({ tone, pattern }, look),
  }));
  const [low, high] = extent([0, ...series.flatMap(({ amounts }) => amounts)]);
  const room = (look.isNarrow ? 0.45 : 0.15) * (high - low) || 1;
  const short = (label) => (label.length > longest ? `${label.slice(0, longest - 1)}…` : label);
  const layout = {
    xaxis: axis(title, {
      range: [low && low - room, high + room],
      showticklabels: false,
      showgrid: false,
    }),
    yaxis: axis("", {
      autorange: "reversed",
      showgrid: false,
      ticklabelstandoff: 6,
      tickvals: places,
      ticktext: labels.map(short).map(plain),
    }),
    showlegend: series.length > 1,
    bargap: 0.25,
    bargroupgap: 0.1,
  };
  return { traces, layout, height: 80 + (10 + 16 * series.length) * labels.length };
};
