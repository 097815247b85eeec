// Money against a chance, such as availability. The axis counts nines, so that 99.9% and 99.99% are
// as far apart as 90% and 99%.

import { allBut, shift } from "../format.js";
import { axis, dots, extent, mark } from "./plot.js";

const MOST_NINES = 9;
const FEWEST_NINES = 0.5;
const NINES_BEFORE = 1;
const NINES_BEYOND = 1.5;

const ninesOf = (shortfall) => Math.min(-Math.log10(shortfall ?? 0), MOST_NINES);

/**
 * @param {object} curve
 * @param {any[]} curve.frontier the plans on the line, each `feasible` or not
 * @param {any[]} [curve.others] plans that are drawn faintly
 * @param {any[]} curve.marked the plan, and perhaps today, each as its `design` and its look
 * @param {{label: string, of: (plan: any) => number}} curve.money
 * @param {{label: string, shortfall: Function, target?: number, confidence?: number, loss?: any}} curve.service
 * @param {{hasTarget: boolean, text: string}} curve.goals
 * @param {Function} curve.lines describes a plan that is pointed at
 */
export function curveFigure({ frontier, others = [], marked, money, service, goals, lines }) {
  const [x, y] = [(design) => ninesOf(service.shortfall(design)), money.of];
  const places = { x, y, lines };
  const target = service.target ? [ninesOf(1 - service.target)] : [];
  const reach = Math.max(x(marked[0].design), ...target) + NINES_BEYOND;
  const start = Math.min(...marked.map(({ design }) => x(design)), ...target) - NINES_BEFORE;
  const joined = unbeaten(frontier, x, y);
  const onTheLine = new Set(joined);
  const beaten = frontier.filter((design) => !onTheLine.has(design));
  const near = joined.filter(
    (design) => x(design) >= start && x(design) <= reach && x(design) < MOST_NINES,
  );
  const framed = [...near, ...marked.map(({ design }) => design)];
  const [least, most] = extent([...framed.map(x), ...target]);
  const across = padded([least, Math.max(most, least + FEWEST_NINES)], 0.05);
  const [up, isOffScale] = moneyScale(near, marked, y);
  const markOf = (each, look) =>
    isOffScale(each.design)
      ? mark({ ...each, name: `${each.name} (far above)` }, { ...places, y: () => up[1] }, look)
      : mark(each, places, look);
  const [met, missed] = goals.hasTarget
    ? ["Meets the target", service.confidence ? "Misses it, or may" : "Misses it"]
    : [goals.text ? "Within the budget" : "Plans", "Over budget"];
  return (look) => {
    const onLine = (feasible, name, marker) =>
      dots(
        joined.filter((design) => design.feasible === feasible),
        places,
        { name, marker, legendrank: 2 },
      );
    const line = { color: look.ink, width: 1.5 };
    const traces = [
      dots([...others, ...beaten], places, {
        name: "Other plans",
        marker: { color: look.faint, size: 5 },
      }),
      {
        x: joined.map(x),
        y: joined.map(y),
        mode: "lines",
        line,
        hoverinfo: "skip",
        showlegend: false,
      },
      onLine(true, met, { color: look.ink, size: 8 }),
      onLine(false, missed, {
        color: look.paper,
        size: 8,
        line,
      }),
      ...marked.toReversed().map((each) => markOf(each, look)),
    ];
    const title =
      service.label +
      (service.loss && !look.isNarrow ? `, and ${service.loss.label.toLowerCase()}` : "");
    const atTarget = (more) => target.map((nines) => ({ yref: "paper", ...more(nines) }));
    const layout = {
      xaxis: axis(title, { range: across, ...ticks(across, service.loss, look) }),
      yaxis: axis(money.label, { range: up, tickformat: ",~r" }),
      shapes: atTarget((nines) => ({
        type: "line",
        x0: nines,
        x1: nines,
        y0: 0,
        y1: 1,
        line: { color: look.muted, width: 1, dash: "dot" },
      })),
      annotations: atTarget((nines) => ({
        text: "Target",
        showarrow: false,
        x: nines,
        xanchor: "left",
        y: 1,
        yanchor: "top",
      })),
    };
    return { traces, layout };
  };
}

/** The plans that reach higher than every cheaper one. A line through the rest would double back. */
function unbeaten(plans, x, y) {
  let reached = -Infinity;
  return plans
    .toSorted((one, other) => y(one) - y(other) || x(other) - x(one))
    .filter((plan) => x(plan) > reached && ((reached = x(plan)), true));
}

/** The range of costs. A far dearer fleet today must not flatten the rest. */
function moneyScale(near, marked, y) {
  const [low, high] = extent([...near, marked[0].design].map(y));
  const isOffScale = (design) => y(design) > high + 3 * Math.max(high - low, Math.abs(high) / 2);
  const within = marked.map(({ design }) => design).filter((design) => !isOffScale(design));
  return /** @type {const} */ ([padded(extent([low, high, ...within.map(y)]), 0.12), isOffScale]);
}

function padded([low, high], share) {
  const margin = (high - low || Math.abs(high) || 1) * share;
  return [low - margin, high + margin];
}

/** Round chances, as many as there is room for, each with what it loses in a year. */
function ticks(range, loss, { isNarrow }) {
  const [low, high] = range;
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
  const shares = choices.find((each) => each.length <= (isNarrow ? 4 : 7)) ?? within([1], 3);
  const under = (share) => {
    if (ninesOf(share) === MOST_NINES) return "<br>or more";
    return loss && !isNarrow ? `<br>${loss.text(share)}` : "";
  };
  const label = (share) => (share === 1 ? "0%" : allBut(share)) + under(share);
  return { tickvals: shares.map(ninesOf), ticktext: shares.map(label), tickangle: 0 };
}
