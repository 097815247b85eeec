// The service's warnings and errors about work orders, in the review's words.

import { duration, listed } from "../format.js";
import { OF_ANY_FILE, say } from "../messages.js";
import { ROLES, SECTIONS } from "./options.js";

const LABELS = Object.fromEntries([
  ...SECTIONS[0].fields.map(({ pointer, label }) => [pointer.split("/").at(-1), label]),
  ...Object.entries(ROLES).flatMap(([role, label]) => [
    [`${role}_column`, label],
    [role, label],
  ]),
  ...SECTIONS[0].fields.flatMap(({ pointer, options = {} }) =>
    Object.entries(options).map(([value, text]) => [`${pointer.split("/").at(-1)}=${value}`, text]),
  ),
  ["rows.skipped_by_reason", "What was left out"],
]);

/** @type {import("../messages.js").Sentences} */
const SENTENCES = {
  ...OF_ANY_FILE,
  machines_assumed:
    "The fleet is taken to be the machines that the file shows. If others never broke down, fill in “Machines that it covers”.",
  rival_reading:
    "The file can be read in several ways, which give different times. Choose one under “Ways to read the file”.",
  unknown_work_types:
    "Some types of work count as breakdowns, but may be planned work. Check the ticks under “Which rows are breakdowns”.",
  repair_includes_waiting:
    "The times to mend include any wait for a repairman. A plan adds that wait again, so it overstates the downtime. Fill in “Repairmen at the time”, or mark a column as “Repair began”.",
  no_repair_times:
    "The file does not say when repairs ended, so you will be asked how long one takes. If a column does say, mark it as “Mended”.",
  rate_changes: ({ mean_hours: [first, ...later], changed_on: dates, observed_from }) => {
    const changes = later.map((hours, at) => `${duration(hours, "hour")} from ${dates[at]}`);
    return `Breakdowns do not come at one rate. A machine ran for ${duration(first, "hour")} between them at first, and for ${listed(changes)}. A plan for one fleet allows for that. To use the recent part alone, set “The record begins” to ${observed_from}.`;
  },
  failures_cluster:
    "Machines often break down together. A plan for one fleet allows for the bursts in this file; a plan for a site does not.",
  keeps_hours:
    "The file shows working hours other than those given, so its times include nights and weekends. Check “The machines ran” and “The crew worked”.",
};

export const labelOf = (name) => LABELS[name.replace(/^(query|options)\./, "")];

export const inWords = (message) => say(message, SENTENCES, labelOf);

/** Why a file was refused. */
export function refusal({ message, errors, reading }) {
  const open = reading?.open_roles ?? [];
  if (open.some(({ role, candidates }) => role === "failed_at" && !candidates.length))
    return "No column has dates that say when each machine broke down. Export the work orders again with those. If the file is a plain list of times, choose what “Each row is”.";
  if (open.length) return "The file does not show which columns to use. Please say so below.";
  return inWords(errors[0] ?? { message });
}
