// The cards of a depot's answer.

import { axis } from "../charts/plot.js";
import { table } from "../dom.js";
import { download } from "../exports.js";
import { exact, number, percent } from "../format.js";
import { DAYS, momentText, spanText, spelledOut } from "../week.js";

/** The machines needed in each hour of the week, against those that are ready. */
export function weekCard({ plan, today, title }) {
  const { week } = plan.fleets[0];
  if (!week) return null;
  const [weakest] = week
    .filter(({ required }) => required > 0)
    .toSorted((one, other) => one.availability - other.availability);
  const curves = [
    { name: "Needed", tone: "ink", dash: "dot", values: week.map(({ required }) => required) },
    { name: "Ready under the plan", tone: "plan", dash: "solid", values: readyIn(plan) },
    today && { name: "Ready today", tone: "today", dash: "dash", values: readyIn(today) },
  ].filter(Boolean);
  const figure = (look) => ({
    traces: curves.map(({ name, tone, dash, values }) => ({
      name,
      mode: "lines",
      line: { color: look[tone], dash, width: 2.5, shape: "hv" },
      x: week.map(({ hour }) => hour),
      y: values,
      text: values.map((value, hour) => `${momentText(hour)}: ${number(value)}`),
      hoverinfo: "text+name",
    })),
    layout: {
      xaxis: axis("", {
        range: [0, week.length],
        tickvals: Object.keys(DAYS).map((_, day) => 24 * day + 12),
        ticktext: Object.values(DAYS),
        showgrid: false,
      }),
      yaxis: axis("Machines"),
    },
  });
  const headings = ["Hour", ...curves.map(({ name }) => name)];
  const row = ({ hour }) => [momentText(hour), ...curves.map(({ values }) => number(values[hour]))];
  return {
    caption:
      "The machines that are ready, on average, spares included. " +
      `The weakest hour is ${momentText(weakest.hour)}, when enough run ${percent(weakest.availability)} of the time.`,
    figure,
    downloads: download("The week by the hour", title, headings, () => week.map(row)),
  };
}

const readyIn = ({ fleets: [{ week }] }) => week.map(({ mean_ready }) => mean_ready);

/** The repairmen on each shift, and in all. */
export function shiftsTable({ plan, today, request }) {
  const shifts = spelledOut(request.site.crews[0].shifts);
  const crews = [plan, today].filter(Boolean).map((each) => each.crews[0]);
  const rows = shifts.map((shift, at) => [
    shift.name ?? spanText(shift),
    ...crews.map((crew) => exact(crew.shifts?.[at].repairmen ?? crew.repairmen)),
  ]);
  const inAll = ["In all", ...crews.map((crew) => exact(crew.total_repairmen))];
  const headings = ["Shift", "The plan", ...(today ? ["Today"] : [])];
  return table("Repairmen on each shift", headings, [...rows, inAll]);
}

/** The share of the crew's time that each kind of work takes. */
export function loadTable({ plan: { fleets, crews } }) {
  const rows = crews[0].load.map(({ kind, name, share }) => {
    const service = kind === "planned_work" && fleets[0].planned_work.find((w) => w.name === name);
    const forced = service && service.forced_share;
    return [
      service ? name : "Breakdowns",
      percent(share),
      Number.isFinite(forced) ? percent(forced) : "–",
    ];
  });
  const headings = [
    "Work",
    "Share of the time of those present",
    "Could not wait for a quiet time",
  ];
  const inAll = ["In all", percent(crews[0].repairman_utilization), ""];
  return table("The crew’s work", headings, [...rows, inAll]);
}
