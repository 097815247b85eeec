// A storeroom's answer beside today, in sentences and in the report's tables.

import { paragraph, table } from "../dom.js";
import { count, number, percent } from "../format.js";
import { COLUMNS, SELECTIONS, cellOf, known, sorted, total } from "./rows.js";

const MOST_REPORTED = 5;
/** So many times today's orders are worth a word. */
const MORE_ORDERS = 1.25;

const ordersOf = (items) => total(items, (item) => item.order_rate);

/** What today's levels do, and what the new ones ask the planner to do. */
export function comparison(answer, rows) {
  const { plan, today, service, yearly, request } = answer;
  const [bought, over, dropped] = ["toBuy", "overstocked", "dropped"].map(
    (key) => rows.filter(SELECTIONS[key].has).length,
  );
  const [orders, ordersToday] = [plan, today].map((each) => each && yearly(ordersOf(each.items)));
  return [
    Number.isFinite(today?.fill_rate)
      ? `Today’s levels meet ${service.text(today)}, with stock worth ${number(today.investment)}. `
      : partlyToday(rows),
    request.constraints?.max_purchase < today?.purchase &&
      `They would order ${number(today.purchase)} now, which is over the budget. `,
    plan.purchase === null
      ? "The stock on hand is not known, so neither is what to buy. "
      : bought
        ? `Buy ${count(bought, "item")} now, for ${number(plan.purchase)}. `
        : "Nothing needs to be bought now. ",
    over > 0 && `Overstock is worth ${number(plan.excess_value)}, in ${count(over, "item")}. `,
    dropped > 0 && `The plan stops stocking ${count(dropped, "item")}. `,
    today &&
      !request.costs?.order &&
      orders > MORE_ORDERS * ordersToday &&
      `Orders rise from ${number(ordersToday)} to ${number(orders)} a year, since placing one has no price.`,
  ];
}

/** Compare like with like, where only some items have levels today. */
function partlyToday(rows) {
  const some = rows.filter(({ today }) => today);
  const rate = total(some, ({ plan }) => plan.issue_rate);
  const figures = (key) => {
    const met = total(some, (row) => row[key].issue_rate * row[key].fill_rate) / rate;
    return `${percent(met)}, with stock worth ${number(total(some, (row) => row[key].price * row[key].max))}`;
  };
  return (
    rate > 0 &&
    `For the ${count(some.length, "item")} with levels today, those meet ${figures("today")}, and the new ones ${figures("plan")}. `
  );
}

export function besideToday({ plan, today, figures, yearly }) {
  const share = (value) => (value === null ? "–" : percent(value));
  const classes = plan.classes
    .slice(0, MOST_REPORTED)
    .map(({ name }, index) => [
      `· in the class “${name}”`,
      (each) => share(each.classes[index].fill_rate),
    ]);
  const [met, ...money] = figures;
  const measures = new Map([
    met,
    ...classes,
    ["Units met from the shelf", (each) => share(each.unit_fill_rate)],
    ...money,
    ["Worth of the stock, on average", (each) => number(each.stock_value)],
    ["Items stocked", (each) => number(each.items.filter(({ max }) => max).length)],
    ["Orders a year", (each) => number(yearly(ordersOf(each.items)))],
    ["Cost a year", (each) => number(yearly(each.cost))],
  ]);
  const plans = [today, plan].filter(Boolean);
  const rows = [...measures].map(([label, read]) => [label, ...plans.map(read)]);
  return table("Today beside the plan", ["Measure", ...(today ? ["Today"] : []), "The plan"], rows);
}

/** The largest few of a selection of rows. */
export function inBrief(rows, { has, columns, by, label }) {
  const [units, worth] = columns;
  const all = sorted(rows.filter(has), by, false);
  const levels = (heading, key) => ({
    heading,
    of: (row) => row[key],
    show: ({ min, max }) => `${number(min)} to ${number(max)}`,
  });
  const shown = known(
    [units, worth, COLUMNS.onHand, levels("Today", "today"), levels("New levels", "plan")],
    rows,
  );
  const cells = (row) => [
    [row.item.name, row.item.description].filter(Boolean).join(": "),
    ...shown.map((column) => cellOf(row, column)),
  ];
  const headings = [COLUMNS.name, ...shown].map(({ heading }) => heading);
  const rest = all.slice(MOST_REPORTED);
  return [
    table(label, headings, all.slice(0, MOST_REPORTED).map(cells)),
    rest.length > 0 &&
      paragraph(
        "byline",
        `And ${count(rest.length, "more item")}, for ${number(total(rest, by.of))}. The stock list has them all.`,
      ),
  ];
}
