// Asks the API about a storeroom, and shows its answer.

import { CHOICES_CARD, choicesCard } from "../answer/choices.js";
import { showSummary, summaryOf } from "../answer/summary.js";
import { showCard, showCards } from "../card.js";
import { byId } from "../dom.js";
import { backtestCard, sureness } from "./backtest.js";
import { inWords } from "./messages.js";
import { recordCard } from "./record.js";
import { SELECTIONS, rowsOf } from "./rows.js";
import { study } from "./study.js";
import { ItemTable } from "./table.js";
import { besideToday, comparison, inBrief } from "./words.js";

const CURVE = { ...CHOICES_CARD, title: "What more or less money buys" };
const BACKTEST = { id: "backtest", title: "Would it have worked?" };

export const CARDS = [
  { id: "items", title: "What to buy, and the new levels" },
  { id: "record", title: "One item’s record" },
  CURVE,
  BACKTEST,
];

export const DETAIL_CARDS = [{ id: "measures", title: "Today beside the plan" }];

/** Show the answer. Returns what its `report` holds, and a function that shows the `detail`. */
export async function present(scenario, signal, actions) {
  const answer = { ...(await study(scenario, signal)), title: actions.title };
  signal.throwIfAborted();
  const { frontier, today, request } = answer;
  const rows = rowsOf(answer);
  const sentences = { comparison: comparison(answer, rows) };
  showSummary(summaryOf(answer, sentences, actions));

  let opening = new AbortController();
  const showRecord = () => {
    opening.abort();
    const either = AbortSignal.any([signal, (opening = new AbortController()).signal]);
    const contents = async () => [await recordCard(items.open, request, either)];
    const explain = (error) => inWords(error.errors[0] ?? error, scenario);
    return showCards(["record"], contents, either, explain).catch((error) => {
      if (!either.aborted) throw error;
    });
  };
  const source = `${scenario.page.file?.name ?? scenario.page.example}: ${rows.length}`;
  const items = new ItemTable(rows, { title: actions.title, source }, async () => {
    byId("record").classList.add("outdated");
    await showRecord();
    byId("record").scrollIntoView({ block: "nearest" });
  });

  const picking = {
    isBest: (point) => point.chosen,
    isPick: (point) => point === frontier[scenario.page.picked],
    pick: (point) =>
      signal.aborted || actions.pick(point.chosen ? undefined : frontier.indexOf(point)),
  };
  const curve = frontier.length > 0 && choicesCard(answer, picking);
  const backtest = backtestCard(answer);
  await Promise.all([
    showCard("items", { caption: "Click an item to see its record.", ...items.card }, signal),
    showRecord(),
    showCard(CURVE.id, curve, signal),
    showCard(BACKTEST.id, backtest, signal),
  ]);

  const largest = {
    "The largest purchases": SELECTIONS.toBuy,
    "The most overstocked": SELECTIONS.overstocked,
  };
  const report = {
    ...summaryOf(answer, sentences),
    sureness: sureness(answer),
    tables: [
      [today ? "Today beside the plan" : "The plan in figures", besideToday(answer)],
      ...Object.entries(largest)
        .filter(([, { has }]) => rows.some(has))
        .map(([heading, selection]) => [heading, inBrief(rows, selection)]),
    ],
    charts: [
      { ...CURVE, ...curve },
      { ...BACKTEST, ...backtest, caption: "The share of issues met in each period of the test." },
    ].filter(({ figure }) => figure),
  };
  return { report, detail: () => showCard("measures", { body: besideToday(answer) }, signal) };
}
