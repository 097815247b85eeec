// The heat map: cost by repairmen and spares, with the designs that miss the target hatched.

import { download } from "../exports.js";
import { count, number, per } from "../format.js";
import { goalOf, sparesOf } from "../scenario.js";
import { FAINT, INK, NARROW, axis, extent, hoverText, mark, wholeTicks } from "./plot.js";

const BLUES = [
  [0, "#dff0fb"],
  [1, "#4f9bd0"],
];
const MOST_LABELLED = { columns: 16, rows: 12 };

const x = sparesOf;
const y = (design) => design.repairmen;

export function mapCard({ scenario, marked, unit, evaluated }, grid, jobId, load) {
  const [across, up] = [extent(grid.map(x)), extent(grid.map(y))];
  const cells = cellsOf(grid, across, up, scenario.objective);
  const isPart = grid.length < evaluated;
  return {
    caption: [
      `Cost ${per(unit)} of each mix: the paler, the cheaper. Click one to load it.`,
      grid.length > cells.length * cells[0].length &&
        " Where several designs have the same crew and stock, the best is shown.",
      isPart &&
        ` The search has ${count(evaluated, "design")}, too many to draw, so these are the ${number(grid.length)} nearest to the star.`,
    ],
    figure: () => figureOf(cells, across, up, marked, unit),
    onPick: load,
    downloads: download(
      isPart ? "These designs" : "Every design",
      "grid.csv",
      `jobs/${jobId}/grid.csv`,
    ),
  };
}

function figureOf(cells, across, up, marked, unit) {
  const isOnMap = ({ design }) => cells[y(design) - up[0]]?.[x(design) - across[0]];
  const marks = marked.filter(isOnMap);
  const isMarked = (cell) =>
    marks.some(({ design }) => x(design) === x(cell) && y(design) === y(cell));
  const hasRoom =
    !NARROW.matches &&
    cells.length <= MOST_LABELLED.rows &&
    cells[0].length <= MOST_LABELLED.columns;
  const eachCell = (read) => cells.map((row) => row.map((cell) => (cell ? read(cell) : null)));
  const layer = (feasible, more) => ({
    type: "heatmap",
    x0: across[0],
    dx: 1,
    y0: up[0],
    dy: 1,
    z: eachCell((cell) => (cell.feasible === feasible ? cell.cost : null)),
    hovertext: eachCell((cell) => (cell.feasible === feasible ? hoverText(cell, unit) : "")),
    hoverinfo: "text",
    hoverongaps: false,
    designs: cells,
    ...(hasRoom && { xgap: 1, ygap: 1 }),
    ...more,
  });
  const has = (feasible) => cells.some((row) => row.some((cell) => cell?.feasible === feasible));
  const traces = [
    has(false) &&
      layer(false, {
        colorscale: [
          [0, "#f4f4f2"],
          [1, "#f4f4f2"],
        ],
        showscale: false,
      }),
    has(true) &&
      layer(true, {
        colorscale: BLUES,
        colorbar: { thickness: 10, outlinewidth: 0, tickformat: ",~r", xpad: 4, ypad: 0 },
        text: eachCell((cell) => (cell.feasible && !isMarked(cell) ? number(cell.cost) : "")),
        texttemplate: hasRoom ? "%{text}" : "",
        textfont: { size: 11, color: INK },
      }),
    has(false) && hatching(cells, across[0], up[0]),
    ...marks.map((each) => ({ ...mark(each, x, y, unit), legendrank: 1 })),
  ];
  const framed = (title, [low, high]) =>
    axis(title, { range: [low - 0.5, high + 0.5], showgrid: false, ...wholeTicks(low, high) });
  return {
    traces: traces.filter(Boolean),
    layout: { xaxis: framed("Spares", across), yaxis: framed("Repairmen", up) },
  };
}

/** A row for each crew and a column for each stock, holding the best design that has both. */
function cellsOf(grid, [left, right], [bottom, top], objective) {
  const goal = goalOf(objective);
  const cells = Array.from({ length: top - bottom + 1 }, () => Array(right - left + 1).fill(null));
  for (const design of grid) {
    const [row, column] = [cells[y(design) - bottom], x(design) - left];
    const held = row[column];
    if (
      !held ||
      (design.feasible === held.feasible ? design[goal] < held[goal] : design.feasible)
    ) {
      row[column] = design;
    }
  }
  return cells;
}

/** One hatched rectangle for each run of cells that miss the target. */
function hatching(cells, left, bottom) {
  const [xs, ys] = [[], []];
  cells.forEach((row, index) => {
    const misses = row.map((cell) => (cell?.feasible === false ? "x" : " ")).join("");
    for (const run of misses.matchAll(/x+/g)) {
      const [from, low] = [left + run.index - 0.5, bottom + index - 0.5];
      const to = from + run[0].length;
      xs.push(from, to, to, from, from, null);
      ys.push(low, low, low + 1, low + 1, low, null);
    }
  });
  return {
    name: "Misses the target",
    x: xs,
    y: ys,
    mode: "none",
    fill: "toself",
    hoverinfo: "skip",
    fillcolor: "#f4f4f2",
    fillpattern: { shape: "/", fgcolor: FAINT, bgcolor: "#f4f4f2", size: 8, solidity: 0.15 },
  };
}
