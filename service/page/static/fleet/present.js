// Shows a fleet's study: first the words, then each card as its numbers arrive.

import { CHOICES_CARD, choicesCard, markedIn } from "../answer/choices.js";
import { showSummary, summaryOf } from "../answer/summary.js";
import { showCard, showCards } from "../card.js";
import { breakdownCard } from "./cards/breakdown.js";
import { failedCard } from "./cards/failed.js";
import { historyCard } from "./cards/history.js";
import { mapCard } from "./cards/map.js";
import { overTimeCards } from "./cards/over-time.js";
import { sweepCard } from "./cards/sweep.js";
import { weekCard } from "./cards/week.js";
import { button } from "../dom.js";
import { listAt } from "../pointer.js";
import { measuresOf } from "../specification.js";
import { decisionsOf, failuresTimes, fleetWith, isSameDesign } from "./designs.js";
import { briefTable, measuresTable } from "./measures.js";
import { inWords } from "./messages.js";
import { notesOf } from "./notes.js";
import { overloadOf } from "./overload.js";
import { knowsToday } from "./scenario.js";
import { Study } from "./study.js";
import { surenessCard, surenessWords } from "./cards/sureness.js";
import { termsOf } from "./terms.js";
import { basis, comparison, disagreement, ownHeadline, remedy } from "./words.js";

export const CARDS = [
  { id: "sureness", title: "How sure is this?" },
  { id: "history", title: "Had you had this plan" },
  CHOICES_CARD,
  { id: "week", title: "When the fleet is weakest" },
  { id: "breakdown", title: "Where the money goes" },
];

export const DETAIL_CARDS = [
  { id: "map", title: "Crew against spares" },
  { id: "failed", title: "How many units are broken" },
  { id: "availability", title: "The chance of being up", isHalf: true },
  { id: "reliability", title: "The chance of no outage", isHalf: true },
  { id: "sweep", title: "What if the numbers change?", tableTitle: "The what-if as a table" },
  { id: "measures", title: "Every measure" },
];

const MOST_DRAWN_FAINTLY = 1500;
const MAP_REACH = { repairmen: 12, spares: 12 };
const SUGGESTED_STRAINS = [2, 1.6, 1.33, 1.14, 1, 0.8, 0.667, 0.5];

/** Designs times machines. Up to this, a sweep is so quick that it is run without being asked for. */
const MOST_WORK_SWEPT_UNASKED = 200_000;

/** Show the answer. Returns what its `report` holds, and a function that shows the `detail`. */
export async function present(scenario, signal, actions) {
  const study = new Study(scenario, signal);
  const measures = await measuresOf("Measures");
  const found = await study.answer(measures);
  signal.throwIfAborted();
  const answer = described(found, measures, actions.title);
  const isBest = (design) => isSameDesign(design, answer.best);
  const picking = {
    isBest,
    isPick: (design) => isSameDesign(design, answer.plan),
    pick: (design) =>
      signal.aborted || actions.pick(isBest(design) ? undefined : decisionsOf(design)),
  };
  showSummary(fleetSummary(answer, actions));

  const others = answer.grid?.length <= MOST_DRAWN_FAINTLY ? answer.grid : [];
  const [frontier, breakdown] = [choicesCard(answer, picking, { others }), breakdownCard(answer)];
  const [[history], [week]] = await Promise.all([
    showCards(["history"], () => replays(study, answer), signal, refusalIn(answer)),
    showCards(["week"], () => weeks(study, answer), signal, refusalIn(answer)),
    showCard("frontier", frontier, signal),
    showCard("breakdown", breakdown, signal),
    showCard("sureness", !answer.overload && surenessCard(answer, actions), signal),
  ]);
  const cards = Object.entries({ history, frontier, week, breakdown });
  const report = {
    ...fleetSummary(answer),
    sureness: surenessWords(answer),
    tables: [
      [answer.compared[1] ? "Today beside the plan" : "The plan in figures", briefTable(answer)],
      ...(history?.inReport ? [["The longest shortages", history.inReport]] : []),
    ],
    charts: cards
      .filter(([, card]) => card?.figure)
      .slice(0, history?.inReport ? 1 : 2)
      .map(([id, card]) => ({ ...CARDS.find((each) => each.id === id), ...card })),
  };
  return { report, detail: () => detail(study, answer, signal, { ...actions, picking }) };
}

/** Add the terms of the answer, and the one or two designs that are compared, each with its look. */
function described(found, measures, title) {
  const { request, plan, today } = found;
  const terms = { ...found, ...termsOf(found, measures), title, measures };
  const fleets = [fleetWith(request, plan), request.fleet];
  const marked = markedIn(terms).map((each, index) => ({ ...each, fleet: fleets[index] }));
  const compared = today && isSameDesign(plan, today) ? marked.slice(0, 1) : marked;
  const answer = { ...terms, marked, compared, overload: overloadOf(terms) };
  return { ...answer, notes: notesOf(answer) };
}

/** With no `actions`, it is for the report. */
function fleetSummary(answer, actions) {
  const { scenario, overload } = answer;
  const asksForToday = actions && !knowsToday(scenario) && !scenario.page.no_repair;
  const sentences = {
    remedy: overload ? remedy(answer) : disagreement(answer),
    comparison: comparison(answer),
    basis: [basis(answer), asksForToday && " To compare with today, fill in “Repairmen today”."],
  };
  const summary = summaryOf(answer, sentences, actions);
  // In an overload, the closest design is no guide.
  const figures = overload ? [] : summary.figures;
  return { ...summary, headline: ownHeadline(answer) ?? summary.headline, figures };
}

const refusalIn =
  ({ scenario }) =>
  (problem) =>
    inWords(problem.errors[0] ?? problem, scenario);

const forEachCompared = ({ compared }, ask) => Promise.all(compared.map(({ fleet }) => ask(fleet)));

async function replays(study, answer) {
  if (!answer.plan.replay) return [null];
  return [historyCard(answer, await forEachCompared(answer, (fleet) => study.replay(fleet)))];
}

async function weeks(study, answer) {
  const { operating_hours, repair } = answer.request.fleet;
  if (answer.scenario.page.no_repair || !(operating_hours || repair.shifts)) return [null];
  return [weekCard(answer, await forEachCompared(answer, (fleet) => study.week(fleet)))];
}

async function detail(study, answer, signal, actions) {
  const isRepaired = !answer.scenario.page.no_repair;
  const refusal = refusalIn(answer);
  const atField = (block) => (problem) => {
    actions.showErrors(problem.errors.map((each) => ({ ...each, pointer: block + each.pointer })));
    return refusal(problem);
  };
  const failed = async () => [
    isRepaired &&
      failedCard(
        answer,
        await forEachCompared(answer, (fleet) => study.longRun(fleet, answer.method)),
      ),
  ];
  const overTime = async () =>
    overTimeCards(answer, await forEachCompared(answer, (fleet) => study.overTime(fleet)));
  const isSwept = listAt(answer.scenario, "/sweep").length > 0;
  await Promise.all([
    showCard("measures", isRepaired && { body: measuresTable(answer) }, signal),
    showCards(["failed"], failed, signal, refusal),
    showCards(["availability", "reliability"], overTime, signal, atField("/over_time")),
    // One after the other, since they share the progress bar.
    showCards(["map"], () => map(study, answer, actions.picking), signal, refusal).then(() =>
      showCards(
        ["sweep"],
        () => sweep(study, answer, actions),
        signal,
        isSwept ? atField("") : refusal,
      ),
    ),
  ]);
}

async function map(study, answer, picking) {
  const { scenario, request, method, grid } = answer;
  if (scenario.page.no_repair || request.search.shifts || method === "simulation") return [null];
  if (grid) return [mapCard(answer, grid, picking)];
  const { result } = await study.neighbourhood(answer, MAP_REACH);
  return [mapCard(answer, result.scenarios[0].grid, picking)];
}

async function sweep(study, answer, { amend }) {
  const { scenario, request, evaluated, method } = answer;
  const asked = listAt(scenario, "/sweep");
  const axes = asked.length ? asked : [failuresTimes(scenario, SUGGESTED_STRAINS)];
  const { machines, operating_hours, repair } = request.fleet;
  const isSlow =
    method === "simulation" || operating_hours || repair.shifts || answer.plan.assurance;
  if (asked.length || (!isSlow && evaluated * machines <= MOST_WORK_SWEPT_UNASKED))
    return [sweepCard(answer, axes, await study.sweep(axes))];
  const start = button("Try more and fewer breakdowns", () => amend("/sweep", axes));
  return [
    { caption: "This repeats the search several times, so it may take a while.", body: start },
  ];
}
