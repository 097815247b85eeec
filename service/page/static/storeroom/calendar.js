// Times in a record of issues, as dates where its first day is known.

import { axis } from "../charts/plot.js";
import { capitalized, count, number } from "../format.js";
import { HOURS } from "../units.js";

const HOUR_MS = 3_600_000;
const TOLERANCE = 1e-6;

/** @param {{record: any, time_unit?: string}} storeroom */
export function calendarOf({ record, time_unit: unit = "day" }) {
  const start = record.starts_on && new Date(record.starts_on);
  const isByMonth = Math.abs((record.period * HOURS[unit]) / HOURS.month - 1) < TOLERANCE;
  const dateOf = (time) => {
    const hours = time * HOURS[unit];
    // The months of such a record are the calendar's, which differ in length.
    const months = isByMonth ? Math.floor(hours / HOURS.month + TOLERANCE) : 0;
    const date = new Date(start);
    date.setUTCMonth(date.getUTCMonth() + months);
    return new Date(date.getTime() + Math.round(hours - months * HOURS.month) * HOUR_MS);
  };
  /** @type {Intl.DateTimeFormatOptions} */
  const style = {
    year: "numeric",
    month: "short",
    timeZone: "UTC",
    ...(!isByMonth && { day: "numeric" }),
  };
  const format = new Intl.DateTimeFormat("en-GB", style);
  const text = (time) =>
    start ? format.format(dateOf(time)) : `${unit} ${number(Math.floor(time + TOLERANCE) + 1)}`;
  const placeOf = (time) => (start ? dateOf(time).toISOString() : time);
  return {
    text,
    /** Where a time stands on the `axis`. */
    placeOf,
    /** The width of a bar that takes so long. */
    widthOf: (time) => (start ? time * HOURS[unit] * HOUR_MS : time),
    axis: (from = 0) =>
      axis(start ? "" : `${capitalized(unit)}s from the start of the record`, {
        type: start ? "date" : "linear",
        range: [from, record.length].map(placeOf),
        showgrid: false,
      }),
    /** From a time to the end of the record. */
    span(from = 0) {
      const last = record.length - (record.period ?? HOURS.hour / HOURS[unit]);
      if (start) return `from ${text(from)} to ${text(Math.max(last, from))}`;
      return `in ${from ? "the last " : ""}${count(record.length - from, unit)}`;
    },
  };
}
