// Asks the API about a site, and shows its answer.

import { CHOICES_CARD, choicesCard } from "../answer/choices.js";
import { showSummary, summaryOf } from "../answer/summary.js";
import { showCard } from "../card.js";
import { paragraph } from "../dom.js";
import * as cards from "./cards.js";
import { study } from "./study.js";
import { basis, comparison, sureness } from "./words.js";

export const CARDS = [
  CHOICES_CARD,
  { id: "stock", title: "What to buy" },
  { id: "crews", title: "Whom to hire" },
  { id: "causes", title: "What causes the downtime" },
  { id: "sureness", title: "How sure is this?" },
];

export const DETAIL_CARDS = [
  { id: "measures", title: "Today beside the plan" },
  { id: "fleets", title: "Each fleet, under the plan" },
  { id: "parts", title: "Each part, under the plan" },
];

/** Show the answer. Returns what its `report` holds, and a function that shows the `detail`. */
export async function present(typed, signal, actions) {
  const answer = { ...(await study(structuredClone(typed), signal)), title: actions.title };
  signal.throwIfAborted();
  const { scenario, today, frontier, spending } = answer;
  const picking = {
    isBest: (point) => point.chosen,
    isPick: (point) => point === frontier[scenario.page.picked],
    pick: (point) =>
      signal.aborted || actions.pick(point.chosen ? undefined : frontier.indexOf(point)),
  };
  const sentences = { comparison: comparison(answer), basis: basis(answer) };
  showSummary(summaryOf(answer, sentences, actions));
  const contents = {
    frontier: choicesCard(answer, picking, { money: spending }),
    stock: cards.stockCard(answer),
    crews: cards.crewsCard(answer),
    causes: cards.causesCard(answer),
    sureness: { body: paragraph("", sureness(answer)) },
  };
  await Promise.all(CARDS.map(({ id }) => showCard(id, contents[id], signal)));
  const report = {
    ...summaryOf(answer, sentences),
    sureness: sureness(answer),
    tables: [
      [today ? "Today beside the plan" : "The plan in figures", cards.besideToday(answer)],
      ["What to buy", cards.stockInBrief(answer)],
    ],
    charts: CARDS.map((card) => ({ ...card, ...contents[card.id] })).filter(({ figure }) => figure),
  };
  const detail = () =>
    Promise.all([
      showCard("measures", { body: cards.besideToday(answer) }, signal),
      showCard("fleets", cards.measuresCard(answer, "fleets", "Fleet"), signal),
      showCard("parts", cards.measuresCard(answer, "parts", "Part"), signal),
    ]);
  return { report, detail };
}
