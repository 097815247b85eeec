// Work orders, which /fit turns into the times of a fleet or the fleets of a site.

import { Problem } from "../api.js";
import { bullets, paragraph, strong, table } from "../dom.js";
import { hoursText } from "../form/hours.js";
import { count, duration, exact, listed, lostTime } from "../format.js";
import { isTyped, originOf, put } from "../origins.js";
import { get } from "../pointer.js";
import { HOURS } from "../units.js";
import { columnsTable, openRoles, rolesText } from "./columns.js";
import { filtersCard } from "./filters.js";
import { histogramCard } from "./histogram.js";
import { inWords, refusal } from "./messages.js";
import { LAYOUTS, SECTIONS, queryOf } from "./options.js";
import { readingsCard } from "./readings.js";
import { kindName, usesOf } from "./uses.js";

/** Each option for working hours, and where a fit or a fleet has them. */
const HOURS_OPTIONS = { operating_hours: "/operating_hours", crew_hours: "/repair/shifts" };

/** The review says these in its own way. */
const SHOWN_OTHERWISE = ["columns_guessed", "no_hours_found"];

export const ORDERS = {
  name: "work orders",
  path: "fit",
  sample: "work-orders.csv",
  sections: SECTIONS,
  cards: [
    { id: "readings", title: "Ways to read the file" },
    { id: "columns", title: "How the columns were read" },
    { id: "filters", title: "Which rows are breakdowns" },
    { id: "lifetimes", title: "Time between breakdowns", isHalf: true },
    { id: "repair-times", title: "Time to mend", isHalf: true },
    { id: "groups", title: "Kinds of machine" },
    { id: "left-out", title: "What was left out" },
  ],
  inWords,
  refusal,
  read,
  verdict,
  uses: usesOf,

  /** Hours that the reader typed hold for the file too. Those of an earlier file do not. */
  optionsFor(scenario) {
    const options = {};
    const isOwn = (pointer) => isTyped(scenario, `/fleet${pointer}`);
    const { operating_hours: running, crew_hours: working } = HOURS_OPTIONS;
    const follows = isOwn(running) && originOf(scenario, `/fleet${working}`) === "default";
    for (const [option, pointer] of Object.entries(HOURS_OPTIONS))
      if (isOwn(pointer) || follows)
        put(options, `/query/${option}`, get(scenario, `/fleet${pointer}`), "typed");
    return options;
  },

  summary({ rows, observation }) {
    const day = (moment) => moment.slice(0, 10);
    const period =
      observation?.observed_from &&
      `, ${day(observation.observed_from)} to ${day(observation.observed_to)}`;
    return `${exact(rows.used)} of ${count(rows.read, "row")}${period || ""}`;
  },

  warningsOf: ({ warnings }) =>
    warnings.filter(
      ({ code, path }) => !SHOWN_OTHERWISE.includes(code) && path !== "include_history",
    ),

  contents: (fit, options, readAgain) => ({
    columns: fit.preview && {
      caption: [
        fit.layout && `Each row is read as ${LAYOUTS[fit.layout]}. `,
        rolesText(fit),
        "If a column has the wrong role, correct it in its menu.",
      ],
      body: [openRoles(fit, options, readAgain), columnsTable(fit, options, readAgain)],
    },
    ...(fit.rows && {
      readings: readingsCard(fit, options),
      filters: filtersCard(fit, options),
      lifetimes: histogramCard(fit, "failure"),
      "repair-times": histogramCard(fit, "repair"),
      groups: fit.groups && { body: groupsTable(fit) },
      "left-out": leftOut(fit.rows),
    }),
  }),
};

/** If the file keeps hours that the reader has not given, read it again by them. */
async function read(post, options) {
  const open = Object.keys(HOURS_OPTIONS).filter(
    (name) => !isTyped(options.values, `/query/${name}`),
  );
  const postWith = (hours) =>
    post(queryOf(options.values, Object.fromEntries(open.map((name) => [name, hours(name)]))));
  let fit;
  try {
    fit = await postWith(() => undefined);
    const shown = fit.warnings.find(({ code }) => code === "keeps_hours")?.values ?? {};
    if (open.some((name) => name in shown))
      fit = await postWith((name) => (name in shown ? "auto" : undefined));
  } catch (error) {
    if (error instanceof Problem) showFound({}, open, options);
    throw error;
  }
  showFound(fit, open, options);
  return fit;
}

function showFound(fit, open, options) {
  for (const name of open) {
    const [pointer, found] = [`/query/${name}`, get(fit, HOURS_OPTIONS[name])];
    if (hoursText(found) === hoursText(get(options.values, pointer))) continue;
    put(options.values, pointer, found, found && "file");
    options.show(options.values);
  }
}

function verdict(fit) {
  // A day of running, or of work, could be taken for a working day.
  const isByHours = { failure: fit.operating_hours, repair: fit.repair?.shifts };
  const length = (block, value) =>
    isByHours[block] ? lostTime(value * HOURS[fit.time_unit]) : duration(value, fit.time_unit);
  const time = (block) => length(block, fit[block].mean_time);
  const range = (block) => {
    const { low, high } = fit.estimates[block].mean_time_interval;
    return `${length(block, low)} to ${length(block, high)}`;
  };
  const { failure, repair, observation, operating_hours: running } = fit;
  const headline = [
    failure && [
      "A machine breaks down about every ",
      strong(time("failure")),
      running ? " of running" : "",
    ],
    repair && [
      failure ? ", and takes " : "A machine takes ",
      strong(time("repair")),
      repair.shifts ? " of work" : "",
      " to mend",
    ],
  ];
  const ranges = [
    failure && `${range("failure")} between breakdowns`,
    repair && `${range("repair")} to mend`,
  ];
  const hours = [
    running && `the machines run ${hoursText(running)}`,
    repair?.shifts && `the crew works ${hoursText(repair.shifts)}`,
  ];
  return [
    paragraph("headline", headline, "."),
    paragraph(
      "reason",
      `This rests on ${ORDERS.summary(fit)}${observation ? `, for ${count(observation.machines, "machine")}` : ""}. `,
      `With 95% confidence, the true averages are ${listed(ranges)}. `,
      hours.some(Boolean) && `Times are counted by these hours: ${listed(hours)}.`,
    ),
  ];
}

function leftOut({ skipped, read: all, skipped_by_reason: reasons }) {
  if (!skipped) return { caption: "Nothing. Every row was used." };
  const items = reasons.map(({ count: rows, first_lines: lines, message }) => [
    strong(count(rows, "row")),
    ` (${rows > lines.length ? "such as " : ""}line${lines.length > 1 ? "s" : ""} ${listed(lines.map(String))}). `,
    inWords({ message }),
  ]);
  return { caption: `${exact(skipped)} of ${count(all, "row")}.`, body: bullets(items) };
}

function groupsTable({ groups, time_unit: unit }) {
  const time = (block) => (block ? duration(block.mean_time, unit) : "–");
  const rows = groups.map(({ name, observation, failure, repair }) => [
    kindName({ name }),
    observation ? exact(observation.machines) : "–",
    time(failure),
    time(repair),
  ]);
  return table(
    "Kinds of machine",
    ["Kind", "Machines", "Time between breakdowns", "Time to mend"],
    rows,
  );
}
