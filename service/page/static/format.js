// Numbers as a planner reads them.

import { HOURS } from "./units.js";

const MOST_DECIMALS = 8;

/** Three significant digits, but every digit before the point. */
export function number(value) {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return value.toExponential(1);
  const digits = size >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return (value + 0).toLocaleString("en", digits);
}

/** A number that was typed, with all its digits. */
export const exact = (value) => value.toLocaleString("en", { maximumSignificantDigits: 15 });

/** A share that was typed, with all its digits. */
export const percentage = (share) => `${exact(shift(share, 2))}%`;

export function count(value, one, many = `${one}s`) {
  const text = number(value);
  return `${text} ${text === "1" ? one : many}`;
}

/** Multiply by a power of ten in decimal, so that 0.07 gives 7 and not 7.000000000000001. */
export function shift(value, places) {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + places}`);
}

/** A chance, from its complement. Rounded down, so it never reads 100% or a target it misses. */
export function allBut(complement) {
  if (complement < 10 ** -(MOST_DECIMALS + 1)) return "over 99.9999999%";
  if (complement > 0.9999) return "under 0.01%";
  const missing = complement * 100;
  const decimals = Math.min(Math.max(2, 1 - Math.floor(Math.log10(missing))), MOST_DECIMALS);
  const steps = Math.ceil(Number((missing * 10 ** decimals).toPrecision(12)));
  return `${Number((100 - steps / 10 ** decimals).toFixed(decimals))}%`;
}

export function percent(share) {
  if (share > 0 && share < 1e-6) return "under 0.0001%";
  return share > 0.99 ? allBut(1 - share) : `${number(share * 100)}%`;
}

/** Time lost, which is given in hours however long it is. */
export function lostTime(hours) {
  if (hours >= 1) return count(hours, "hour");
  if (hours >= HOURS.minute) return count(hours / HOURS.minute, "minute");
  return hours >= HOURS.second ? count(hours / HOURS.second, "second") : "under a second";
}

/** The unit in which so many hours are easiest to read. */
export const suitingUnit = (hours) =>
  ["year", "day", "hour", "minute"].find((name) => hours >= 2 * HOURS[name]) ?? "second";

/** A length of time, in the unit that suits it. */
export function duration(value, unit) {
  const hours = value * HOURS[unit];
  return hours === 0 ? "0" : count(hours / HOURS[suitingUnit(hours)], suitingUnit(hours));
}

/** A chance that rests on estimates, so in whole percent. Rounded down, and never 100%. */
export const chance = (share) =>
  share > 0.99 ? "over 99%" : share < 0.01 ? "under 1%" : `${Math.floor(shift(share, 2))}%`;

/** "2 more spares", or "1 fewer spare". */
export function moreOrFewer(change, one, many = `${one}s`) {
  const way = change > 0 ? "more" : "fewer";
  return count(Math.abs(change), `${way} ${one}`, `${way} ${many}`);
}

export const repairmen = (crew) => (crew ? count(crew, "repairman", "repairmen") : "no repairmen");

export const per = (unit) => `${unit === "hour" ? "an" : "a"} ${unit}`;

export const listed = (items) => new Intl.ListFormat("en-GB").format(items.filter(Boolean));

export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The nearest of 1, 2, 5, 10, 20... at or above a value. */
export function roundUp(value) {
  const power = Math.floor(Math.log10(value));
  const rounds = [1, 2, 5, 10].map((digit) => shift(digit, power));
  return Math.min(...rounds.filter((round) => round >= value));
}

export const rounded = (value, digits) => Number(value.toPrecision(digits));
