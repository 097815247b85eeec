// The heat map: cost by repairmen and spares, with the designs that miss the target hatched.

import { linesOf, plansTable } from "../../answer/choices.js";
import { axis, extent, hoverText, mark, wholeTicks } from "../../charts/plot.js";
import { download } from "../../exports.js";
import { number } from "../../format.js";
import { goalOf, plannedCrew, sparesOf } from "../designs.js";

/** The same in both themes, with text that can be read on all of them. */
const BLUES = { palest: "#dff0fb", deepest: "#4f9bd0", text: "#1c2733" };
const MOST_LABELLED = { characters: 100, rows: 12 };

const x = sparesOf;
const y = plannedCrew;

export function mapCard(answer, grid, picking) {
  const { headings, row } = plansTable(answer, picking);
  const { request, money, title } = answer;
  const [across, up] = [extent(grid.map(x)), extent(grid.map(y))];
  const cells = cellsOf(grid, across, up, request.objective);
  return {
    caption: [
      `${money.label} of each mix: the paler, the cheaper. Click one to pick it.`,
      grid.length > cells.length * cells[0].length &&
        " Where several plans have the same crew and stock, the best is shown.",
      !answer.grid && ` These are the ${number(grid.length)} nearest to the recommended plan.`,
    ],
    figure: (look) => figureOf(cells, across, up, answer, look),
    onPick: picking.pick,
    downloads: download("Every mix", title, headings, () => grid.map(row)),
  };
}

function figureOf(cells, across, up, answer, look) {
  const lines = linesOf(answer);
  const isOnMap = ({ design }) => cells[y(design) - up[0]]?.[x(design) - across[0]];
  const marks = answer.marked.filter(isOnMap);
  const isMarked = (cell) =>
    marks.some(({ design }) => x(design) === x(cell) && y(design) === y(cell));
  const hasRoom =
    !look.isNarrow &&
    cells.length <= MOST_LABELLED.rows &&
    cells[0].length * number(answer.plan.cost).length <= MOST_LABELLED.characters;
  const eachCell = (read) => cells.map((row) => row.map((cell) => (cell ? read(cell) : null)));
  const layer = (feasible, more) => ({
    type: "heatmap",
    x0: across[0],
    dx: 1,
    y0: up[0],
    dy: 1,
    z: eachCell((cell) => (cell.feasible === feasible ? cell.cost : null)),
    hovertext: eachCell((cell) => (cell.feasible === feasible ? hoverText(lines(cell)) : "")),
    hoverinfo: "text",
    hoverongaps: false,
    picks: cells,
    ...(hasRoom && { xgap: 1, ygap: 1 }),
    ...more,
  });
  const has = (feasible) => cells.some((row) => row.some((cell) => cell?.feasible === feasible));
  const traces = [
    has(false) &&
      layer(false, {
        colorscale: [
          [0, look.ground],
          [1, look.ground],
        ],
        showscale: false,
      }),
    has(true) &&
      layer(true, {
        colorscale: [
          [0, BLUES.palest],
          [1, BLUES.deepest],
        ],
        colorbar: { thickness: 10, outlinewidth: 0, tickformat: ",~r", xpad: 4, ypad: 0 },
        text: eachCell((cell) => (cell.feasible && !isMarked(cell) ? number(cell.cost) : "")),
        texttemplate: hasRoom ? "%{text}" : "",
        textfont: { size: 11, color: BLUES.text },
      }),
    has(false) && {
      ...hatching(cells, across[0], up[0], look),
      name: answer.goals.hasTarget ? "Misses the target" : "Over budget",
    },
    ...marks.map((each) => mark(each, { x, y, lines }, look)),
  ];
  const framed = (title, [low, high]) =>
    axis(title, {
      range: [low - 0.5, high + 0.5],
      showgrid: false,
      ...wholeTicks(low, high, look),
    });
  return {
    traces: traces.filter(Boolean),
    height: 370,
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
function hatching(cells, left, bottom, look) {
  const xs = [];
  const ys = [];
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
    x: xs,
    y: ys,
    mode: "none",
    fill: "toself",
    hoverinfo: "skip",
    fillcolor: look.ground,
    fillpattern: { shape: "/", fgcolor: look.faint, bgcolor: look.ground, size: 8, solidity: 0.15 },
  };
}
