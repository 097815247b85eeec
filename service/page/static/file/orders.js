// Work orders, which /fit turns into the times of a fleet or the fleets of a site.

import { ask } from "../api.js";
import { bullets, paragraph, strong, table } from "../dom.js";
import { blank } from "../fleet/scenario.js";
import { hoursText } from "../form/hours.js";
import { count, duration, exact, listed, rounded } from "../format.js";
import { get, has, remove, set } from "../pointer.js";
import { fromGroups } from "../site/scenario.js";
import { HOURS } from "../units.js";
import { columnsTable, openRoles, rolesText } from "./columns.js";
import { histogramCard } from "./histogram.js";
import { LAYOUTS, SECTIONS, inWords, queryOf } from "./options.js";

const USUAL_CONFIDENCE = 0.9;
const HOURS_OPTIONS = { operating_hours: "/operating_hours", crew_hours: "/repair/shifts" };

/** Only the reader's own fleet is carried over. An example's numbers must not meet a file's. */
const ownIn = (scenario) =>
  has(scenario, "/page/example") || has(scenario, "/site") ? blank() : structuredClone(scenario);

export const ORDERS = {
  path: "fit",
  sample: "work-orders.csv",
  sections: SECTIONS,
  cards: [
    { id: "columns", title: "How the columns were read" },
    { id: "lifetimes", title: "Time between breakdowns", isHalf: true },
    { id: "repair-times", title: "Time to mend", isHalf: true },
    { id: "groups", title: "Kinds of machine" },
    { id: "left-out", title: "What was left out" },
  ],
  inWords,
  read,
  verdict,

  /** Hours that the reader typed hold for the file too. Those of an earlier file do not. */
  optionsFor(scenario) {
    const [own, options] = [ownIn(scenario), {}];
    if (has(own, "/page/file")) return options;
    for (const [option, pointer] of Object.entries(HOURS_OPTIONS))
      set(options, `/query/${option}`, get(own, `/fleet${pointer}`));
    return options;
  },

  summary({ rows, observation }) {
    const day = (moment) => moment.slice(0, 10);
    const period =
      observation?.observed_from &&
      `, ${day(observation.observed_from)} to ${day(observation.observed_to)}`;
    return `${exact(rows.used)} of ${count(rows.read, "row")}${period || ""}`;
  },

  notesOf: ({ warnings }) =>
    warnings
      .filter(({ code }) => code !== "columns_guessed") // The table of columns says it better.
      .map(({ code, message }) => ({ code, message: inWords(message) })),

  refusal: ({ message, reading }) =>
    reading?.open_roles.length
      ? "The file does not show which columns to use. Please say so below. If it is a plain list of times, choose what “Each row is”."
      : inWords(message),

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
      lifetimes: histogramCard(fit, "failure"),
      "repair-times": histogramCard(fit, "repair"),
      groups: fit.groups && { body: groupsTable(fit) },
      "left-out": leftOut(fit.rows),
    }),
  }),

  uses: (fit) =>
    fit.groups?.length > 1
      ? [
          ["Plan these kinds as a site", asSite],
          ["Plan them as one fleet", withTimes],
        ]
      : [["Use these times", withTimes]],
};

/** If the file keeps hours, read it again by them. Only once, so that the reader can undo it. */
async function read(post, options) {
  const fit = await post(queryOf(options.values));
  const advice = fit.warnings.find(({ code }) => code === "keeps_hours")?.message ?? "";
  const found = Object.keys(HOURS_OPTIONS).filter((option) => advice.includes(option));
  if (!found.length || options.values.hoursWereFound) return fit;
  const byHours = await post(
    queryOf(options.values, Object.fromEntries(found.map((option) => [option, "auto"]))),
  );
  const values = { ...options.values, hoursWereFound: true };
  for (const option of found) set(values, `/query/${option}`, get(byHours, HOURS_OPTIONS[option]));
  options.show(values);
  return byHours;
}

function verdict(fit) {
  const time = (block) => duration(fit[block].mean_time, fit.time_unit);
  const range = (block) => {
    const { low, high } = fit.estimates[block].mean_time_interval;
    return `${duration(low, fit.time_unit)} to ${duration(high, fit.time_unit)}`;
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
    inWords(message),
  ]);
  return { caption: `${exact(skipped)} of ${count(all, "row")}.`, body: bullets(items) };
}

function groupsTable({ groups, time_unit: unit }) {
  const time = (block) => (block ? duration(block.mean_time, unit) : "–");
  const rows = groups.map(({ name, observation, failure, repair }) => [
    name,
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

async function asSite(_, fit, file, options) {
  const repairmen = get(options, "/query/repairmen");
  const made = await ask(`site/from-fit?repairmen=${repairmen ?? 1}`, { json: fit });
  const isNew = ({ message }) => fit.warnings.every((each) => each.message !== message);
  const added = ORDERS.notesOf({ warnings: made.warnings.filter(isNew) });
  return fromGroups(made.site, { ...file, notes: [...file.notes, ...added] }, repairmen);
}

/** The reader's own scenario, with all that the file says of the fleet. */
function withTimes(present, fit, file, options) {
  const fleet = {};
  set(fleet, "/machines", fit.observation?.machines);
  set(fleet, "/operating_hours", fit.operating_hours);
  set(fleet, "/spares/cold", fit.observation?.spares || undefined);
  const scenario = ownIn(present);
  for (const block of ["failure", "repair"]) {
    // What an earlier file said of a block must not pass for this one's.
    if (!fit[block] && !has(scenario, `/page/file/fleet/${block}`)) continue;
    for (const key of ["rate", "mean_time", "scv", "distribution", "sample_size", "shifts"])
      remove(scenario, `/fleet/${block}/${key}`);
    if (!fit[block]) continue;
    const isInDays =
      block === "failure" &&
      !fit.operating_hours &&
      fit.failure.mean_time * HOURS[fit.time_unit] > 3 * HOURS.day;
    fleet[block] = timingOf(fit[block], fit.time_unit, isInDays ? "day" : "hour");
  }
  set(fleet, "/repair/repairmen", get(options, "/query/repairmen"));
  if (fit.failure) {
    remove(scenario, "/fleet/operating_hours");
    set(scenario, "/page/failure_clock", fit.operating_hours ? "running" : "calendar");
  }
  for (const [key, value] of Object.entries(structuredClone(fleet))) {
    const isBlock = ["failure", "repair", "spares"].includes(key);
    set(
      scenario,
      `/fleet/${key}`,
      isBlock ? { ...get(scenario, `/fleet/${key}`), ...value } : value,
    );
  }
  remove(scenario, "/page/picked");
  set(scenario, "/page/file", { ...file, fleet });
  if (!get(scenario, "/constraints/confidence")) {
    set(scenario, "/constraints/confidence", USUAL_CONFIDENCE);
    set(scenario, "/page/assumed/constraints/confidence", USUAL_CONFIDENCE);
  }
  return scenario;
}

/** A block of /fit's result in another unit, to the digits that an estimate deserves. */
function timingOf({ mean_time, scv, distribution, ...rest }, from, unit) {
  const shape = distribution === "exponential" ? {} : { scv: rounded(scv, 4), distribution };
  return {
    ...rest,
    ...shape,
    unit,
    mean_time: rounded((mean_time * HOURS[from]) / HOURS[unit], 4),
  };
}
