// The cost of the best design along a sweep: the first axis across, a line for each mix of the rest.

import { named } from "../answer/words.js";
import { el, notice, table } from "../dom.js";
import { download } from "../exports.js";
import { inWords } from "../form/messages.js";
import { fieldsOf, withUnits } from "../form/names.js";
import { allBut, capitalized, exact, number, per, shift } from "../format.js";
import { sparesOf } from "../scenario.js";
import { chosenIn } from "../study.js";
import { INK, axis, hoverText } from "./plot.js";

const LOOKS = [
  ["#0072b2", "circle", "solid"],
  ["#d55e00", "square", "dash"],
  ["#009e73", "diamond", "dot"],
  ["#cc79a7", "triangle-up", "dashdot"],
  ["#e69f00", "triangle-down", "longdash"],
  [INK, "pentagon", "longdashdot"],
];
const MOST_LABELLED = 12;
const MOST_MARKED = 60;
const MOST_ROWS = 200;

export function sweepCard({ scenario, unit, method }, axes, { id, result }) {
  const [across, ...others] = axes.map(({ parameter }) => scaleOf(parameter, scenario));
  const points = result.scenarios.map((each) => ({
    ...chosenIn(each),
    values: each.parameters.map(({ value }) => value),
  }));
  const lineCount = points.length / axes[0].values.length;
  const lines = LOOKS.slice(0, lineCount).map((_, line) =>
    points
      .filter((_, index) => index % lineCount === line)
      .sort((a, b) => a.values[0] - b.values[0]),
  );
  const isLabelled = lineCount === 1 && points.length <= MOST_LABELLED;
  const placed = (designs) => ({
    x: designs.map((design) => across.shown(design.values[0])),
    hovertext: designs.map(
      (design) => `${across.text(design.values[0])}<br>${hoverText(design, unit)}`,
    ),
    hoverinfo: "text",
    cliponaxis: false,
  });
  const traces = lines.map((designs, index) => {
    const [color, symbol, dash] = LOOKS[index];
    return {
      ...placed(designs),
      y: designs.map((design) => (design.feasible ? design.cost : null)),
      name:
        others
          .map((scale, at) => `${scale.name}: ${scale.text(designs[0].values[at + 1])}`)
          .join(", ") || "Best design",
      mode: `lines${designs.length <= MOST_MARKED ? "+markers" : ""}${isLabelled ? "+text" : ""}`,
      text: designs.map((design) => `${design.repairmen} + ${sparesOf(design)}`),
      textposition: designs[0].cost > designs.at(-1).cost ? "top right" : "bottom right",
      line: { color, dash, width: 2 },
      marker: { color, symbol, size: 8 },
    };
  });
  const missed = lines.flat().filter((design) => !design.feasible);
  traces.push({
    ...placed(missed),
    y: missed.map((design) => design.cost),
    name: "No design meets the target",
    mode: "markers",
    marker: { color: INK, symbol: "x-thin-open", size: 9, line: { width: 2 } },
  });
  const layout = {
    xaxis: axis(across.title, { tickformat: ",~r" }),
    yaxis: axis(`Cost ${per(unit)}`, { tickformat: ",~r" }),
    showlegend: lineCount > 1 || missed.length > 0,
    margin: { l: 8, r: 28, t: 20, b: 8 },
  };
  const isApproximate =
    method === "exact" && result.scenarios.some((each) => each.method !== "exact");
  return {
    caption: [
      `The cost of the best design as “${across.name}” changes.`,
      isLabelled && " Each point is labelled with its repairmen + spares.",
      lineCount > lines.length &&
        ` Only the first ${lines.length} of ${number(lineCount)} lines are drawn; the CSV has them all.`,
      isApproximate && " Some points are approximations, by diffusion.",
      scenario.verify && " The sweep is not checked by simulation.",
    ],
    figure: () => ({ traces, layout }),
    table: sweepTable(points, [across, ...others], unit),
    downloads: [
      result.warnings.map(({ message }) => notice("warning", inWords(message, scenario))),
      download("Sweep", "sweep.csv", `jobs/${id}/sweep.csv`),
    ],
  };
}

/** How a swept number is named and shown: as in its own field of the form. */
function scaleOf(parameter, scenario) {
  const field = fieldsOf(scenario).get(parameter) ?? { name: "The swept number" };
  const isPercent = field.kind === "percent";
  const unit = isPercent ? "%" : withUnits(field.unit ?? "", scenario);
  const shown = (value) => (isPercent ? shift(value, 2) : value);
  return {
    name: field.name,
    title: unit ? `${field.name} (${unit})` : field.name,
    shown,
    text: (value) => `${exact(shown(value))}${isPercent ? "" : " "}${unit}`.trim(),
  };
}

function sweepTable(points, scales, unit) {
  const rows = points
    .slice(0, MOST_ROWS)
    .map((design) => [
      ...scales.map((scale, index) => scale.text(design.values[index])),
      design.feasible ? capitalized(named(design)) : `None; the closest is ${named(design)}`,
      number(design.cost),
      allBut(design.unavailability),
    ]);
  const headings = [
    ...scales.map((scale) => scale.name),
    "Best design",
    `Cost ${per(unit)}`,
    "Availability",
  ];
  const rest = `These are the first ${MOST_ROWS} of ${number(points.length)}. The CSV has them all.`;
  return [
    table("The sweep", headings, rows),
    rows.length < points.length && el("p", { className: "hint" }, rest),
  ];
}
