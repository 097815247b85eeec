// A row for each item: its columns, and the selections of rows that a planner acts on.

import { exact, number, percent, rounded } from "../format.js";

export const total = (entries, read = (entry) => entry) =>
  entries.reduce((sum, entry) => sum + (read(entry) ?? 0), 0);

/** Each has the `item` as it was sent, its new levels as `plan`, and any that it has `today`. */
export function rowsOf({ request, plan, todayInPart, yearly }) {
  const today = new Map(todayInPart?.items.map((levels) => [levels.name, levels]));
  return plan.items.map((levels, index) => ({
    item: request.storeroom.items[index],
    plan: levels,
    today: today.get(levels.name),
    issuesAYear: yearly(levels.issue_rate),
  }));
}

/** The price of some units, if their number is known. */
const worth = (units, { price }) =>
  Number.isFinite(units) ? rounded(units * price, 12) : undefined;

/**
 * @typedef {object} Column
 * @property {string} heading
 * @property {(row: any) => any} of its value, which is undefined if it is not known
 * @property {(value: any) => string} show
 */

/** @returns {Column} */
const column = (heading, of, show = exact) => ({
  heading,
  of: (row) => of(row) ?? undefined,
  show,
});

const MONEY = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const amount = (value) => (value > 0 && value < 0.1 ? number(value) : MONEY.format(value + 0));

export const COLUMNS = {
  name: column("Item", ({ item }) => item.name, String),
  description: column("Description", ({ item }) => item.description, String),
  class: column("Class", ({ item }) => item.class, String),
  price: column("Price", ({ item }) => item.price, amount),
  issues: column(
    "Issues a year",
    (row) => row.issuesAYear,
    (rate) => number(rounded(rate, rate < 10 ? 2 : 3)),
  ),
  onHand: column("On hand", ({ item }) => item.on_hand),
  onOrder: column("On order", ({ item }) => item.on_order || undefined),
  todayMin: column("Min today", ({ today }) => today?.min),
  todayMax: column("Max today", ({ today }) => today?.max),
  min: column("New min", ({ plan }) => plan.min),
  max: column("New max", ({ plan }) => plan.max),
  todayMet: column("Met today", ({ today }) => today?.fill_rate, percent),
  met: column("Issues met", ({ plan }) => plan.fill_rate, percent),
  worth: column("Worth at max", ({ plan }) => worth(plan.max, plan), amount),
  change: column(
    "Change in worth",
    ({ plan, today }) => worth(plan.max - today?.max, plan),
    amount,
  ),
  toBuy: column("To buy", ({ plan }) => plan.to_buy),
  outlay: column("Outlay", ({ plan }) => worth(plan.to_buy, plan), amount),
  excess: column("Excess", ({ plan }) => plan.excess),
  excessWorth: column("Worth of excess", ({ plan }) => worth(plan.excess, plan), amount),
};

const { todayMin, todayMax, min, max, onHand, onOrder, issues, price, met, todayMet } = COLUMNS;
const LEVELS = [min, max, todayMin, todayMax];

/** Each `has` some rows. They start with the largest of `by`, or if it `rises`, with the least. */
export const SELECTIONS = {
  toBuy: {
    label: "To buy",
    has: ({ plan }) => plan.to_buy > 0,
    columns: [COLUMNS.toBuy, COLUMNS.outlay, onHand, onOrder, ...LEVELS, issues, price],
    by: COLUMNS.outlay,
    about: "The orders that the new levels would place now.",
  },
  overstocked: {
    label: "Overstocked",
    has: ({ plan }) => plan.excess > 0,
    columns: [COLUMNS.excess, COLUMNS.excessWorth, onHand, onOrder, ...LEVELS, issues, price],
    by: COLUMNS.excessWorth,
    about:
      "What is on hand or on order above the new max. It need not be replaced once it is used.",
  },
  changed: {
    label: "Levels changed",
    has: ({ plan, today }) => today && (plan.min !== today.min || plan.max !== today.max),
    columns: [...LEVELS, COLUMNS.change, met, todayMet, issues, price],
    by: COLUMNS.change,
    about: "The items whose min or max differs from today’s.",
  },
  dropped: {
    label: "No longer stocked",
    has: ({ item, plan, today }) => plan.max === 0 && (today ? today.max : item.on_hand) > 0,
    columns: [COLUMNS.change, COLUMNS.class, onHand, todayMin, todayMax, issues, price],
    by: COLUMNS.change,
    rises: true,
    about:
      "These would be bought only when asked for. If you cannot wait for one, give it or its class a target.",
  },
  all: {
    label: "All items",
    has: () => true,
    columns: [...LEVELS, COLUMNS.worth, met, COLUMNS.toBuy, COLUMNS.excess, issues, price],
    by: COLUMNS.worth,
    about: "An order brings an item up to its max whenever it is at its min or below.",
  },
};

/** Those of some columns that say something of any row. */
export const known = (columns, rows) =>
  columns.filter(({ of }) => rows.some((row) => of(row) !== undefined));

const NAMES = new Intl.Collator("en", { numeric: true });

/** Rows in the order of a column. Those that it says nothing of come last either way. */
export function sorted(rows, { of }, rises) {
  const compare = (one, other) =>
    typeof one === "string" ? NAMES.compare(one, other) : one - other;
  const pairs = rows.map((row) => [of(row), row]);
  pairs.sort(([one], [other]) =>
    one === undefined || other === undefined
      ? Number(one === undefined) - Number(other === undefined)
      : compare(one, other) * (rises ? 1 : -1),
  );
  return pairs.map(([, row]) => row);
}

export const cellOf = (row, { of, show }) => (of(row) === undefined ? "–" : show(of(row)));
