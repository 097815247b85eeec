// What each price adds to the cost.

import { COST_NAMES } from "../answer/measures.js";
import { number, per } from "../format.js";
import { axis, extent } from "./plot.js";

export function breakdownCard({ compared, chosen, unit }) {
  const names = Object.keys(chosen.cost_breakdown).sort(
    (a, b) => chosen.cost_breakdown[b] - chosen.cost_breakdown[a],
  );
  if (!names.length) return { caption: "Give some prices to see what each adds to the cost." };
  const labels = names.map((name) => COST_NAMES[name] ?? name);
  const traces = compared.map(({ name, design, color, pattern }) => {
    const amounts = names.map((each) => design.cost_breakdown[each]);
    return {
      type: "bar",
      orientation: "h",
      name,
      x: amounts,
      y: labels,
      text: amounts.map(number),
      textposition: "outside",
      cliponaxis: false,
      constraintext: "none",
      textfont: { size: 11 },
      hoverinfo: "skip",
      marker: {
        color,
        line: { color, width: 1 },
        pattern: { shape: pattern, size: 5, solidity: 0.45 },
      },
    };
  });
  const [low, high] = extent([0, ...traces.flatMap((trace) => trace.x)]);
  const room = 0.35 * (high - low) || 1;
  const layout = {
    xaxis: axis(`Cost ${per(unit)}`, {
      range: [low && low - room, high + room],
      showticklabels: false,
      showgrid: false,
    }),
    yaxis: axis("", { autorange: "reversed", ticklabelstandoff: 6 }),
    bargap: 0.25,
    bargroupgap: 0.1,
  };
  const largest = `${labels[0].toLowerCase()}, at ${number(chosen.cost_breakdown[names[0]])} ${per(unit)}`;
  return {
    caption: `The ${compared[0].name.toLowerCase()}’s largest item is ${largest}.`,
    figure: () => ({ traces, layout, height: `${Math.max(18, 6 + 2.25 * names.length)}rem` }),
  };
}
