// The cost of the best design along a sweep: the first axis across, a line for each mix of the rest.

import { linesOf } from "../../answer/choices.js";
import { axis, hoverText, plain } from "../../charts/plot.js";
import { longTable } from "../../dom.js";
import { download } from "../../exports.js";
import { unitText } from "../../form/controls.js";
import { PERCENT } from "../../form/numbers.js";
import { capitalized, exact, number, rounded, shift } from "../../format.js";
import { notesFrom, notesView } from "../../notes.js";
import { typedUnit } from "../../units.js";
import { chosenIn, named, plannedCrew, sparesOf } from "../designs.js";
import { inWords } from "../messages.js";
import { conversionOf, fieldsOf } from "../scenario.js";

// From the Okabe-Ito palette, whose colours can be told apart on white and on dark grey.
const LOOKS = [
  ["#2f8fd0", "circle", "solid"],
  ["#d55e00", "square", "dash"],
  ["#009e73", "diamond", "dot"],
  ["#cc79a7", "triangle-up", "dashdot"],
  ["#e69f00", "triangle-down", "longdash"],
  ["#8894a0", "pentagon", "longdashdot"],
];
const MOST_LABELLED = 12;
const MOST_MARKED = 60;

export function sweepCard(answer, axes, { result }) {
  const { scenario, money, method, title } = answer;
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
      (design) =>
        `${plain(across.text(design.values[0]))}<br>${hoverText(linesOf(answer)(design))}`,
    ),
    hoverinfo: "text",
    cliponaxis: false,
  });
  const traces = lines.map((designs, index) => {
    const [color, symbol, dash] = LOOKS[index];
    return {
      ...placed(designs),
      y: designs.map((design) => (design.feasible ? money.of(design) : null)),
      name:
        others
          .map((scale, at) => `${scale.name}: ${scale.text(designs[0].values[at + 1])}`)
          .join(", ") || "Best plan",
      mode: `lines${designs.length <= MOST_MARKED ? "+markers" : ""}${isLabelled ? "+text" : ""}`,
      text: designs.map((design) => `${plannedCrew(design)} + ${sparesOf(design)}`),
      textposition: designs[0].cost > designs.at(-1).cost ? "top right" : "bottom right",
      line: { color, dash, width: 2 },
      marker: { color, symbol, size: 8 },
    };
  });
  const missed = lines.flat().filter((design) => !design.feasible);
  const crosses = (look) => ({
    ...placed(missed),
    y: missed.map(money.of),
    name: "No plan meets the target",
    mode: "markers",
    marker: { color: look.ink, symbol: "x-thin-open", size: 9, line: { width: 2 } },
  });
  const layout = {
    xaxis: axis(across.title, { tickformat: ",~r" }),
    yaxis: axis(money.label, { tickformat: ",~r" }),
    showlegend: lineCount > 1 || missed.length > 0,
    margin: { l: 8, r: 28, t: 20, b: 8 },
  };
  const { headings, row } = sweepTable(answer, [across, ...others]);
  const isApproximate =
    method === "exact" && result.scenarios.some((each) => each.method !== "exact");
  return {
    caption: [
      `The cost of the best plan as “${across.name}” changes.`,
      isLabelled && " Each point is labelled with its repairmen + spares.",
      lineCount > lines.length &&
        ` Only the first ${lines.length} of ${number(lineCount)} lines are drawn; the CSV has them all.`,
      isApproximate && " Some points are not exact.",
      scenario.verify && " These plans are not checked by simulation.",
    ],
    figure: (look) => ({ traces: [...traces, crosses(look)], layout }),
    table: longTable("The what-if", headings, points, row),
    body: notesView(notesFrom(result.warnings, (warning) => inWords(warning, scenario))),
    downloads: download("What-if", title, headings, () => points.map(row)),
  };
}

/** How a swept number is named and shown: as in its own field of the form. */
function scaleOf(parameter, scenario) {
  /** @type {any} */
  const field = fieldsOf(scenario).get(parameter) ?? { name: "The number varied" };
  const isPercent = field.codec === PERCENT;
  const unit = field.units ? unitText(field, typedUnit(field, scenario)) : (field.unit ?? "");
  const shown = (value) =>
    shift(rounded(value / conversionOf(field, scenario), 12), isPercent ? 2 : 0);
  return {
    name: field.name,
    title: unit ? `${field.name} (${unit})` : field.name,
    shown,
    text: (value) => `${exact(shown(value))}${isPercent ? "" : " "}${unit}`.trim(),
  };
}

function sweepTable(answer, scales) {
  const columns = answer.figures.slice(0, 2);
  const row = (design) => [
    ...scales.map((scale, index) => scale.text(design.values[index])),
    design.feasible ? capitalized(named(design)) : `None; the closest is ${named(design)}`,
    ...columns.map(([, read]) => read(design)),
  ];
  const headings = [
    ...scales.map(({ name }) => name),
    "Best plan",
    ...columns.map(([label]) => label),
  ];
  return { headings, row };
}
