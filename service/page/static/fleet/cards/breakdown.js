// What each price adds to the cost.

import { barsFigure } from "../../charts/bars.js";
import { number } from "../../format.js";
import { costItems } from "../measures.js";

export function breakdownCard(answer) {
  const { compared, plan, money } = answer;
  const items = costItems(answer, plan);
  const names = Object.keys(items).sort((one, other) => items[other] - items[one]);
  if (!names.length || money.isPurchase) return null;
  const series = compared.map((each) => ({
    ...each,
    amounts: names.map((name) => costItems(answer, each.design)[name]),
  }));
  const largest = `${names[0].toLowerCase()}, at ${number(items[names[0]])} ${money.when}`;
  return {
    caption: `The largest item is ${largest}.`,
    figure: barsFigure(money.label, names, series, number),
  };
}
