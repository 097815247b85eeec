// The options of /fit.

import { choice, hours, text, whole } from "../form/fields.js";
import { get } from "../pointer.js";
import { HOURS } from "../units.js";
import { spansOption } from "../week.js";

const DATE_ORDERS = {
  dmy: "day, month, year",
  mdy: "month, day, year",
  ymd: "year, month, day",
};

/** What a column can be. The option that names it is the key and `_column`. */
export const ROLES = {
  asset: "Machine",
  failed_at: "Broke down",
  failed_at_time: "Broke down: time of day",
  repair_started_at: "Repair began",
  repair_started_at_time: "Repair began: time of day",
  restored_at: "Mended",
  restored_at_time: "Mended: time of day",
  duration: "Duration or age",
  work_type: "Type of work",
  group: "Kind of machine",
  state: "New state",
  status: "Failed or still running",
};

export const LAYOUTS = {
  outages: "a breakdown and its repair",
  failures: "a breakdown, with no repair",
  states: "a change of state",
  ages: "a machine’s age",
  lifetimes: "a lifetime",
  repair_times: "a repair time",
};

const UNITS = Object.keys(HOURS);
const detected = (options) => ({ options: { "": "detect", ...options } });
const rare = true;

export const TEXT_OPTIONS = [
  text("/query/sheet", "Sheet", { blank: "detect", rare }),
  text("/query/encoding", "Encoding", { blank: "detect", rare }),
];

export const unitOptions = (unset) => ({
  options: { "": unset, ...Object.fromEntries(UNITS.map((unit) => [unit, `${unit}s`])) },
});

export const SECTIONS = [
  {
    title: "What the file cannot say",
    more: "More about the file",
    fields: [
      whole("/query/machines", "Machines that it covers", {
        blank: "count",
        hint: "Count those that never broke down, too.",
      }),
      whole("/query/spares", "Spares that it covers", { blank: "0" }),
      whole("/query/repairmen", "Repairmen at the time", {
        blank: "unknown",
        hint: "This tells waiting from mending, if the file does not.",
      }),
      hours("/query/operating_hours", "The machines ran", { name: "Machines’ hours" }),
      hours("/query/crew_hours", "The crew worked", { name: "Crew’s hours" }),
      choice("/query/layout", "Each row is", detected(LAYOUTS)),
      choice("/query/date_order", "Order of dates", { ...detected(DATE_ORDERS), rare }),
      choice("/query/duration_unit", "Durations are in", { ...unitOptions("detect"), rare }),
      text("/query/breakdown_values", "Types that are breakdowns", {
        blank: "detect",
        hint: "Tick them in the list, or put commas between them, as in CM, EM.",
        rare,
      }),
      text("/query/group_sizes", "Machines of each kind", {
        blank: "count",
        hint: "Write them as Pumps=100, Fans=20.",
        rare,
      }),
      choice("/query/daily_rows", "Rows on consecutive days are", {
        ...detected({ join: "one breakdown", separate: "a breakdown each" }),
        rare,
      }),
      text("/query/up_values", "States that mean running", { blank: "detect", rare }),
      choice("/query/service_periods", "Each machine served", {
        options: { "": "throughout", own: "from its first row to its last" },
        rare,
      }),
      text("/query/observed_from", "The record begins", { blank: "first breakdown", rare }),
      text("/query/observed_to", "The record ends", {
        blank: "last breakdown",
        hint: "Write dates as 2025-12-31.",
        rare,
      }),
      text("/query/time_zone", "Time zone", { blank: "UTC", rare }),
      ...TEXT_OPTIONS,
    ],
  },
];

/** The query for what the form holds. Hours are held as spans, and sent as text. */
export function queryOf(values, more) {
  const given = { ...get(values, "/query"), ...more };
  const entries = Object.entries(given)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, Array.isArray(value) ? spansOption(value) : value]);
  const wanted = ["preview", "histograms", "history"].map((part) => [`include_${part}`, true]);
  return new URLSearchParams([...entries, ...wanted]);
}
