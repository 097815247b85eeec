// The options of /fit, and its messages in their words.

import { choice, number, text } from "./fields.js";
import { naming, reworded } from "./messages.js";

const DATE_ORDERS = { dmy: "day, month, year", mdy: "month, day, year", ymd: "year, month, day" };

const column = (key, label) => text(`/query/${key}_column`, label, { blank: "detect" });

export const FILE_OPTIONS = {
  title: "How to read the file",
  folded: true,
  fields: [
    number("/query/machines", "Machines that it covers", { blank: "count" }),
    number("/query/spares", "Spares that it covers", { blank: "0" }),
    choice("/query/date_order", "Order of dates", { options: { "": "detect", ...DATE_ORDERS } }),
    text("/query/observed_from", "The record begins", { blank: "first failure" }),
    text("/query/observed_to", "The record ends", {
      blank: "last failure",
      hint: "Write dates as 2025-12-31.",
    }),
    text("/query/time_zone", "Time zone", { blank: "UTC" }),
    text("/query/sheet", "Sheet", { blank: "detect" }),
    text("/query/encoding", "Encoding", { blank: "detect" }),
    column("asset", "Column: machine"),
    column("failed_at", "Column: failed on"),
    column("failed_at_time", "Column: failed at time"),
    column("repair_started_at", "Column: repair began on"),
    column("repair_started_at_time", "Column: repair began at time"),
    column("restored_at", "Column: mended on"),
    column("restored_at_time", "Column: mended at time"),
    column("work_type", "Column: type of work"),
    text("/query/breakdown_values", "Types that are breakdowns", {
      blank: "detect",
      hint: "Put commas between them, as in CM, EM.",
    }),
  ],
};

const LABELS = new Map(
  FILE_OPTIONS.fields.map(({ pointer, label }) => [pointer.split("/").at(-1), `“${label}”`]),
);
const label = (name) => LABELS.get(name) ?? name;

const MOMENTS = {
  failed_at: "time of failure",
  repair_started_at: "start of repair",
  restored_at: "time of mending",
};

const PHRASES = [
  [/\brows\.skipped_by_reason\b/g, "the note on skipped rows"],
  [/date_order=(\w+) or date_order=(\w+)/g, "date_order as $1 or as $2"],
  [/\b(dmy|mdy|ymd)\b/g, (order) => `“${DATE_ORDERS[order]}”`],
  // These options are also plain words, so only their place tells them apart.
  [/(?<=\b[Gg]ive |observed_to and )(machines|spares|sheet|encoding)\b/g, label],
  [/\b(machines|spares|sheet|encoding)(?= is (\d|$))/g, label],
  [/\b[a-z]+(_[a-z]+)+\b/g, label],
  [/\b([Gg])ive (?=“)/g, (_, initial) => (initial === "G" ? "Set " : "set ")],
  // The names that a column may be given must stay as they are.
  [
    /(?<!call the column one of .*)\b(failed|repair_started|restored)_at\b/g,
    (name) => MOMENTS[name],
  ],
];

/** Reword a message about a file. */
export const inFileWords = (message) => reworded(message, [...PHRASES, naming({})]);
