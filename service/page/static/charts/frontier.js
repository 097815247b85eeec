// Cost against availability. The axis counts nines, so that 99.9% and 99.99% are as far apart as
// 90% and 99%.

import { named } from "../answer/words.js";
import { button, el, table } from "../dom.js";
import { download } from "../exports.js";
import { allBut, capitalized, count, downtime, number, per, shift } from "../format.js";
import { get } from "../pointer.js";
import { isSameDesign } from "../scenario.js";
import { FAINT, INK, MUTED, NARROW, axis, designTrace, extent, mark } from "./plot.js";

const MOST_NINES = 9;
const FEWEST_NINES = 0.5;
const NINES_BEYOND = 2.2;
const MOST_OTHERS = 1500;
const MOST_ROWS = 200;

const ninesOf = (unavailability) => Math.min(-Math.log10(unavailability), MOST_NINES);
const x = (design) => ninesOf(design.unavailability);
const y = (design) => design.cost;

export function frontierCard(answer, load) {
  const { scenario, frontier, grid, marked, unit, jobId, evaluated } = answer;
  const target = get(scenario, "/constraints/min_availability");
  const targetNines = target ? [ninesOf(1 - target)] : [];
  const reach = Math.max(...marked.map(({ design }) => x(design)), ...targetNines) + NINES_BEYOND;
  const near = frontier.filter((design) => x(design) <= reach && x(design) < MOST_NINES);
  const framed = [...near, ...marked.map(({ design }) => design)];
  const [least, most] = extent([...framed.map(x), ...targetNines]);
  const across = padded([least, Math.max(most, least + FEWEST_NINES)], 0.05);
  const [up, markOf] = costScale(near, marked, unit);
  const others = grid && grid.length <= MOST_OTHERS ? grid : [];
  const dots = (designs, name, marker, more) =>
    designTrace(designs, x, y, unit, { name, marker, ...more });
  const traces = [
    dots(others, "Other designs", { color: FAINT, size: 5, opacity: 0.7 }, { legendrank: 4 }),
    {
      x: frontier.map(x),
      y: frontier.map(y),
      mode: "lines",
      line: { color: INK, width: 1.5 },
      hoverinfo: "skip",
      showlegend: false,
    },
    dots(
      frontier.filter((design) => design.feasible),
      "Frontier",
      { color: INK, size: 8 },
      { legendrank: 2 },
    ),
    dots(
      frontier.filter((design) => !design.feasible),
      "Misses the target",
      { color: "#fff", size: 8, line: { color: INK, width: 1.5 } },
      { legendrank: 3 },
    ),
    ...marked.map((each) => ({ ...markOf(each), legendrank: 1 })),
  ];
  const layout = () => ({
    xaxis: axis("Availability, and time down per year", { range: across, ...ticks(across) }),
    yaxis: axis(`Cost ${per(unit)}`, { range: up, tickformat: ",~r" }),
    shapes: targetNines.map((nines) => ({
      type: "line",
      x0: nines,
      x1: nines,
      yref: "paper",
      y0: 0,
      y1: 1,
      line: { color: MUTED, width: 1, dash: "dot" },
    })),
    annotations: targetNines.map((nines) => ({
      text: "Target",
      x: nines,
      xanchor: "left",
      yref: "paper",
      y: 1,
      yanchor: "top",
      showarrow: false,
    })),
  });
  const beyond = frontier.length - near.length;
  return {
    caption: [
      `Of ${count(evaluated, "design")} tried, no other beats those on the line on both cost and availability. `,
      "Click one to load it into the form.",
      beyond > 0 && ` The line goes on for ${number(beyond)} more, far to the right.`,
    ],
    figure: () => ({ traces, layout: layout() }),
    onPick: load,
    table: frontierTable(answer, load),
    downloads: download("Frontier", "frontier.csv", `jobs/${jobId}/frontier.csv`),
  };
}

/** The range of costs, and how to mark a design. A far dearer fleet must not flatten the rest. */
function costScale(near, marked, unit) {
  const [chosen, own] = marked.map(({ design }) => design);
  const [low, high] = extent([...near, chosen].map(y));
  const isOffScale = own.cost > high + 3 * Math.max(high - low, Math.abs(high) / 2);
  const range = padded(extent(isOffScale ? [low, high] : [low, high, own.cost]), 0.12);
  const markOf = (each) =>
    isOffScale && each.design === own
      ? mark({ ...each, name: `${each.name} (far above the scale)` }, x, () => range[1], unit)
      : mark(each, x, y, unit);
  return [range, markOf];
}

function padded([low, high], share) {
  const margin = (high - low || Math.abs(high) || 1) * share;
  return [low - margin, high + margin];
}

/** Round availabilities, as many as there is room for. */
function ticks([low, high]) {
  const within = (digits, step = 1) =>
    Array.from({ length: MOST_NINES + 1 }, (_, power) => power)
      .filter((power) => power % step === 0)
      .flatMap((power) => digits.map((digit) => shift(digit, -power)))
      .filter((share) => share <= 1 && ninesOf(share) >= low && -Math.log10(share) <= high);
  const choices = [
    within([1, 2, 3, 4, 5, 6, 7, 8, 9]),
    within([1, 2, 5]),
    within([1, 3]),
    within([1]),
    within([1], 2),
  ];
  const shares = choices.find((each) => each.length <= (NARROW.matches ? 4 : 8)) ?? within([1], 3);
  const time = (share) =>
    NARROW.matches ? downtime(share).replace(/ (h|min|s)\w+/, " $1") : downtime(share);
  const label = (share) =>
    ninesOf(share) === MOST_NINES
      ? `${allBut(share)}<br>or more`
      : `${share === 1 ? "0%" : allBut(share)}<br>${time(share)}`;
  return { tickvals: shares.map(ninesOf), ticktext: shares.map(label), tickangle: 0 };
}

/** The chart's designs, for reading and for the keyboard. A long one shows those around the best. */
function frontierTable({ frontier, chosen, unit }, load) {
  const cheaper = frontier.filter((design) => design.cost < chosen.cost).length;
  const start = Math.max(0, Math.min(cheaper - MOST_ROWS / 2, frontier.length - MOST_ROWS));
  const rows = frontier
    .slice(start, start + MOST_ROWS)
    .map((design, index) => [
      button(capitalized(named(design)), () => load(design), {
        className: "link",
        id: `frontier-${start + index}`,
        "aria-label": `Load ${named(design)}`,
      }),
      number(design.cost),
      allBut(design.unavailability),
      downtime(design.unavailability),
      design.feasible
        ? isSameDesign(design, chosen) && el("strong", {}, "Best")
        : "Misses the target",
    ]);
  const headings = ["Design", `Cost ${per(unit)}`, "Availability", "Down per year", "Verdict"];
  const rest = `These are ${MOST_ROWS} of ${number(frontier.length)}. The CSV has them all.`;
  return [
    table("The frontier", headings, rows),
    rows.length < frontier.length && el("p", { className: "hint" }, rest),
  ];
}
