// Between what is typed and what is sent. Text that is no number is kept as text, and refused.

import { shift } from "../format.js";

/** The decimal mark of the reader's language. */
const OWN_MARK = (1.5).toLocaleString(navigator.language).includes(",") ? "," : ".";

const UNGROUPED = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i;
const GROUPED = /^([-+]?[1-9]\d{0,2}([.,'’\s])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d*))?$/;
const TWO_READINGS = /^[-+]?[1-9]\d{0,2}([.,])(\d{3})$/;
const SYMBOLS = /^\p{Sc}\s*|\s*\p{Sc}$/gu;

// A comma alone separates nothing, since it may be part of a number.
const SEPARATOR = /,\s+|,$|[; \t]+/;

const textOf = (value) => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

/** A number as it stands in a field: not grouped, and with a last 0 if it could be read so. */
export const typed = (value) => String(value).replace(".", OWN_MARK).replace(TWO_READINGS, "$&0");

/** A space groups the digits of a long whole number in any language. */
const spaced = (text) =>
  /^-?\d{5,}$/.test(text) ? text.replace(/\B(?=(\d{3})+$)/g, "\u202f") : text;

/**
 * The numbers that some text may mean, the likeliest first. Only one like 1,500 has two.
 * @param {string} text
 * @returns {number[]}
 */
export function readingsOf(text) {
  const bare = text.replace(SYMBOLS, "");
  const [, whole, , fraction = ""] = GROUPED.exec(bare) ?? [];
  const grouped = whole ? Number(`${whole.replace(/[^-\d]/g, "")}.${fraction}`) : NaN;
  const ungrouped = UNGROUPED.test(bare) ? Number(bare.replace(",", ".")) : NaN;
  const [, mark, digits] = TWO_READINGS.exec(bare) ?? [];
  if (!mark) return [grouped, ungrouped].filter(Number.isFinite);
  // Hardly anyone gives three decimals that are all 0.
  if (digits === "000") return mark === OWN_MARK ? [grouped, ungrouped] : [grouped];
  return mark === OWN_MARK ? [ungrouped, grouped] : [grouped, ungrouped];
}

/** How to `read` text, `show` a value and find its `fault`, for a number typed `places` shifted. */
const numeric = (readings, places = 0) => ({
  readings,
  inputMode: "decimal",
  read(text) {
    const [value] = readings(text);
    return value === undefined ? text : shift(value, -places);
  },
  show: (value) => (Number.isFinite(value) ? spaced(typed(shift(value, places))) : textOf(value)),
  fault(value) {
    if (!Number.isFinite(value)) return `“${textOf(value)}” is not a number. Type it with no unit.`;
    return places && (value < 0 || value > 1) ? "Use a percentage from 0 to 100." : null;
  },
});

export const PLAIN = numeric(readingsOf);

/** In a count, a mark before three digits can only group them. */
export const WHOLE = {
  ...numeric((text) =>
    readingsOf(text)
      .sort((a, b) => Math.abs(b) - Math.abs(a))
      .slice(0, 1),
  ),
  inputMode: "numeric",
  fault: (value) =>
    PLAIN.fault(value) ??
    (Number.isInteger(value) && value >= 0 ? null : "Use a whole number, of 0 or more."),
};

/** In a percentage, it can only begin the decimals. */
export const PERCENT = numeric(
  (text) =>
    readingsOf(text.replace(/\s*%$/, ""))
      .sort((a, b) => Math.abs(a) - Math.abs(b))
      .slice(0, 1),
  2,
);

export const TEXT = { read: (text) => text, show: textOf, fault: () => null };

/** A time of day, which may be typed as 7, 730, 7.30, 7:30 or 7pm. */
export const CLOCK = {
  read(text) {
    const [, given, minutes = "00", half] =
      /^(\d\d?)[:.h]?(\d\d)?\s*(?:([ap])\.?m?\.?)?$/i.exec(text) ?? [];
    if (!given || (half && Number(given) > 12)) return text;
    const hours = half ? (Number(given) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : given;
    return `${String(hours).padStart(2, "0")}:${minutes}`;
  },
  show: textOf,
  fault: (value) =>
    /^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/.test(value) ? null : "Write a time of day such as 07:30.",
};

export const listOf = (item) => ({
  read: (text) => text.split(SEPARATOR).filter(Boolean).map(item.read),
  show: (values) => (Array.isArray(values) ? values.map(item.show).join("; ") : textOf(values)),
  fault(values) {
    const fault = [values].flat().map(item.fault).find(Boolean);
    return fault && `${fault} Put a space between values.`;
  },
});
