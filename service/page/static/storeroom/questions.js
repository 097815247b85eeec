// What the form asks about a storeroom. The items and their issues come from files.

import * as field from "../form/fields.js";
import { REPORT, holdingRate } from "../form/shared.js";
import { count } from "../format.js";
import { get, has, listAt } from "../pointer.js";
import { HOURS, typedUnit } from "../units.js";

const { aboveZero, choice, flag, notNegative, number, rate, rows, time } = field;

export const CLASSES = "/constraints/classes";
const LEAVE_OUT = "/page/lacking/leave_out";
const TIMES = { day: "days", week: "weeks", month: "months" };

export const itemsOf = (scenario) => listAt(scenario, "/storeroom/items");

export const lacks = (item, name) => (item?.[name] ?? null) === null;

export const isIncomplete = (item) => lacks(item, "price") || lacks(item, "lead_time");

export const leavesOut = (scenario) =>
  get(scenario, LEAVE_OUT) && !itemsOf(scenario).every(isIncomplete);

const knowsStock = (scenario) => itemsOf(scenario).some((item) => !lacks(item, "on_hand"));

export const classTargets = (scenario) =>
  listAt(scenario, CLASSES).filter((each) => !lacks(each, "min_fill_rate"));

const hasBudget = (scenario) =>
  has(scenario, "/constraints/max_purchase") || has(scenario, "/constraints/max_investment");

/** Without one, the items that have no target of their own or of their class would get no stock. */
function needsTarget(scenario) {
  const covered = new Set(classTargets(scenario).map(({ name }) => name));
  return (
    !hasBudget(scenario) &&
    !get(scenario, "/costs/backorder") &&
    itemsOf(scenario).some((item) => lacks(item, "min_fill_rate") && !covered.has(item?.class))
  );
}

/** The traits of a field that stands in for what some items lack. */
function forLacking(name, what) {
  const lacking = (scenario) => itemsOf(scenario).filter((item) => lacks(item, name)).length;
  const shown = (scenario) => !leavesOut(scenario) && lacking(scenario) > 0;
  const hint = (scenario) => `For the ${count(lacking(scenario), "item")} with no ${what}.`;
  return { name: `The ${what} of items that have none`, shown, needed: shown, hint };
}

function classFields(index, scenario) {
  const name = get(scenario, `${CLASSES}/${index}/name`);
  const size = itemsOf(scenario).filter((item) => item?.class === name).length;
  const more = {
    name: `Target of the class “${name}”`,
    hint: `It has ${count(size, "item")}.`,
    blank: "none",
  };
  return [field.target(`${CLASSES}/${index}/min_fill_rate`, `Class “${name}”`, more)];
}

const REVIEW_PERIOD = time("/storeroom/review_period", "Stock is checked every", {
  name: "Time between checks of the stock",
  units: TIMES,
  blank: "issue",
  assumed: "After every issue",
  hint: "Leave it empty if an order goes out as soon as an item reaches its min.",
  fault: notNegative,
  doubt: (period, scenario) =>
    period * HOURS[typedUnit(REVIEW_PERIOD, scenario)] > HOURS.year &&
    "Is the stock really checked less than once a year? Check the unit.",
});

export const SECTIONS = [
  {
    title: "A target, a budget or both",
    more: "More about the target",
    fields: [
      field.target("/constraints/min_fill_rate", "I want to meet at least", {
        name: "Target",
        unit: "% of issues",
        hint: "An issue is met if the shelf has all that was asked for, at once.",
        needed: needsTarget,
      }),
      number("/constraints/max_purchase", "I can spend at most", {
        name: "Budget for buying now",
        unit: "now",
        blank: "optional",
        hint: "What you have on hand or on order does not count.",
        shown: (scenario) => knowsStock(scenario) || has(scenario, "/constraints/max_purchase"),
        fault: (budget, scenario) =>
          knowsStock(scenario)
            ? notNegative(budget)
            : "The file does not say what is on hand. Limit what the stock is worth instead.",
      }),
      number("/constraints/max_investment", "Stock may be worth at most", {
        name: "Limit on the stock’s worth",
        blank: "optional",
        hint: "With every item at its max.",
        fault: notNegative,
      }),
      choice("/objective", "Look for", {
        options: {
          "": "what the rest implies",
          min_investment: "the least stock",
          min_cost: "the lowest yearly cost",
          max_fill_rate: "the most issues met",
        },
        fault: (objective, scenario) =>
          objective === "max_fill_rate" && !hasBudget(scenario) && "This needs a budget.",
        rare: true,
      }),
    ],
  },
  {
    title: "Items",
    isUnseen: true,
    fields: [field.list("/storeroom/items", "The item list", { one: "item", many: "items" })],
  },
  {
    title: "What some items lack",
    shown: (scenario) => itemsOf(scenario).some(isIncomplete),
    fields: [
      number("/page/lacking/price", "Take the price to be", {
        ...forLacking("price", "price"),
        fault: aboveZero,
      }),
      time("/page/lacking/lead_time", "Take the lead time to be", {
        ...forLacking("lead_time", "lead time"),
        units: TIMES,
        fault: notNegative,
      }),
      flag(LEAVE_OUT, "Leave those items out of the plan", {
        name: "Items with no price or lead time are left out",
        shown: (scenario) => !itemsOf(scenario).every(isIncomplete),
      }),
    ],
  },
  {
    title: "Targets by class",
    hint: "Without a target of its own, a class of dear items may get little stock.",
    shown: (scenario) => listAt(scenario, CLASSES).length > 0,
    fields: [rows(CLASSES, "Class", { title: () => "", fields: classFields })],
  },
  {
    title: "Ordering",
    more: "More prices",
    fields: [
      REVIEW_PERIOD,
      number("/costs/order", "Placing an order costs", {
        name: "Cost of an order",
        blank: "0",
        assumed: "0",
        hint: "With a price on orders, the plan places fewer and larger ones.",
        fault: notNegative,
      }),
      holdingRate({
        label: "Keeping stock costs, each year",
        name: "Yearly cost of keeping stock",
        unit: "% of its price",
      }),
      rate("/costs/backorder", "Being one unit short costs", {
        blank: "0",
        fault: notNegative,
        rare: true,
      }),
    ],
  },
  REPORT,
];
