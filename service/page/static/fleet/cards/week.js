// The week, hour by hour.

import { axis, extent } from "../../charts/plot.js";
import { download } from "../../exports.js";
import { listed, percent } from "../../format.js";
import { DAYS, momentText } from "../../week.js";
import { assumption } from "../words.js";

/** Hours this close to the worst, as a share of the week's swing, are as weak as it. */
const TIE = 0.001;
const MOST_TIED = 7;

const UP = { key: "availability", label: "Chance that enough run", show: percent, format: ".10~%" };
const RUNNING = {
  key: "mean_operating",
  label: "Machines able to run",
  show: (value) => value.toFixed(2),
  format: ",~r",
};

/** `results` are those of /steady for the designs compared. */
export function weekCard({ compared, service, title }, results) {
  const { key, label, show, format } = service.measure === "availability" ? UP : RUNNING;
  const { week } = results[0];
  const running = week.filter((point) => point.operating);
  const hours = running.length ? running : week;
  const [worst, best] = extent(hours.map((point) => point[key]));
  if (show(worst) === show(best))
    return { caption: `No hour is weaker than another. ${label}: ${show(worst)} throughout.` };
  const weakest = hours
    .filter((point) => point[key] - worst <= TIE * (best - worst))
    .slice(0, MOST_TIED);
  const moments = listed(weakest.map((point) => momentText(point.hour)));
  const figure = (look) => ({
    traces: [
      // An empty trace, for the legend of the shading.
      {
        name: "Crew on duty",
        x: [null],
        y: [null],
        mode: "markers",
        marker: {
          symbol: "square",
          size: 14,
          color: look["accent-wash"],
          line: { color: look.faint, width: 1 },
        },
        legendrank: 2000,
      },
      ...compared.map(({ name, tone, dash }, index) => ({
        name,
        mode: "lines",
        line: { color: look[tone], dash, width: 2.5 },
        x: week.map((point) => point.hour),
        y: results[index].week.map((point) => point[key]),
        text: results[index].week.map((point) => `${momentText(point.hour)}: ${show(point[key])}`),
        hoverinfo: "text+name",
      })),
      {
        name: "Weakest hour",
        x: weakest.map((point) => point.hour),
        y: weakest.map((point) => point[key]),
        mode: "markers",
        marker: { color: look.ink, size: 9, line: { color: look.paper, width: 1.5 } },
        cliponaxis: false,
        hoverinfo: "skip",
      },
    ],
    layout: {
      xaxis: axis("", {
        range: [0, week.length],
        tickvals: Object.keys(DAYS).map((_, day) => 24 * day + 12),
        ticktext: Object.values(DAYS),
        showgrid: false,
        minor: { tick0: 0, dtick: 24, showgrid: true, gridcolor: look.line },
      }),
      yaxis: axis(label, { tickformat: format }),
      shapes: onDuty(week).map(([x0, x1]) => ({
        type: "rect",
        x0,
        x1,
        yref: "paper",
        y0: 0,
        y1: 1,
        layer: "below",
        fillcolor: look["accent-wash"],
        line: { width: 0 },
      })),
    },
  });
  const headings = ["Hour", ...compared.map(({ name }) => `${name}: ${label.toLowerCase()}`)];
  const row = ({ hour }, at) => [
    momentText(hour),
    ...results.map((each) => show(each.week[at][key])),
  ];
  return {
    caption: [
      `Of the hours when machines run, the weakest ${weakest.length > 1 ? "are" : "is"} ${moments}. `,
      `${label}: ${show(worst)} then, and ${show(best)} at best. `,
      assumption(results[0]),
    ],
    figure,
    downloads: download("The week by the hour", title, headings, () => week.map(row)),
  };
}

/** The first and the last hour of each stretch with a repairman on duty. */
function onDuty(week) {
  const marks = week.map((point) => (point.repairmen_on_duty ? "x" : " ")).join("");
  return Array.from(marks.matchAll(/x+/g), ({ index, 0: run }) => [index, index + run.length]);
}
