// The cheapest plan for each level of the target's measure.

import { curveFigure } from "../../charts/curve.js";
import { MOST_ROWS, link, longTable, strong } from "../../dom.js";
import { download } from "../../exports.js";
import { capitalized } from "../../format.js";
import { isSameDesign, named } from "../designs.js";
import { figures, linesOf } from "../words.js";

const MOST_OTHERS = 1500;

export function frontierCard(answer, pick) {
  const { frontier, grid, marked, money, service, jobId, title } = answer;
  const others = grid && grid.length <= MOST_OTHERS ? grid : [];
  return {
    caption: "Each point on the line is the cheapest plan that reaches its level.",
    advice: "Click one to pick it instead.",
    figure: curveFigure({ frontier, others, marked, money, service, lines: linesOf(answer) }),
    onPick: pick,
    table: frontierTable(answer, pick),
    downloads: download("Plans compared", title, `jobs/${jobId}/frontier.csv`),
  };
}

/** The chart's plans, for reading and for the keyboard. A long one shows those around the best. */
function frontierTable(answer, pick) {
  const { frontier, best } = answer;
  const columns = figures(answer);
  const cheaper = frontier.filter((design) => design.cost < best.cost).length;
  const start = Math.max(0, Math.min(cheaper - MOST_ROWS / 2, frontier.length - MOST_ROWS));
  const row = (design, index) => [
    link(capitalized(named(design)), () => pick(design), {
      id: `frontier-${index}`,
      "aria-label": `Pick ${named(design)}`,
    }),
    ...columns.map(([, read]) => read(design)),
    design.feasible ? isSameDesign(design, best) && strong("Recommended") : "Misses the target",
  ];
  const headings = ["Plan", ...columns.map(([label]) => label), "Verdict"];
  return longTable("Plans compared", headings, frontier, row, start);
}
