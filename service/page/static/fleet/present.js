// Shows a fleet's study: first the words, then each card as its numbers arrive.

import { Problem } from "../api.js";
import { showCard, showCards } from "../card.js";
import { breakdownCard } from "./cards/breakdown.js";
import { failedCard } from "./cards/failed.js";
import { frontierCard } from "./cards/frontier.js";
import { mapCard } from "./cards/map.js";
import { overTimeCards } from "./cards/over-time.js";
import { PLAN, TODAY } from "../charts/plot.js";
import { sweepCard } from "./cards/sweep.js";
import { weekCard } from "./cards/week.js";
import { button, link } from "../dom.js";
import { listAt } from "../pointer.js";
import { measuresOf } from "../specification.js";
import { showSummary } from "../summary.js";
import { decisionsOf, failuresTimes, fleetWith, isSameDesign } from "./designs.js";
import { briefTable, measuresTable } from "./measures.js";
import { notesOf } from "./notes.js";
import { overloadOf } from "./overload.js";
import { Study } from "./study.js";
import { surenessCard, surenessWords } from "./cards/sureness.js";
import { moneyOf, serviceOf } from "./terms.js";
import { basis, comparison, figures, headline, reason, remedy } from "./words.js";

export const CARDS = [
  { id: "sureness", title: "How sure is this?" },
  { id: "frontier", title: "What a higher target costs", tableTitle: "These plans as a table" },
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

const MAP_REACH = { repairmen: 12, spares: 12 };
const SUGGESTED_STRAINS = [2, 1.6, 1.33, 1.14, 1, 0.8, 0.667, 0.5];

/** Designs times machines. Up to this, a sweep is so quick that it is run without being asked for. */
const MOST_WORK_SWEPT_UNASKED = 200_000;

/** Show the answer. Returns what its `report` holds, and a function that shows the `detail`. */
export async function present(scenario, signal, actions) {
  const study = new Study(scenario, signal);
  const [found, measures] = await Promise.all([study.answer(), measuresOf("Measures")]);
  signal.throwIfAborted();
  const answer = described(found, measures, actions.title);
  const pick = (design) => {
    const picked = isSameDesign(design, answer.best) ? undefined : decisionsOf(design);
    if (!signal.aborted) actions.pick(picked);
  };
  showSummary(summaryOf(answer, actions));

  const [frontier, breakdown] = [frontierCard(answer, pick), breakdownCard(answer)];
  const [margin, [week]] = await Promise.all([
    marginOf(study, answer),
    showCards(["week"], () => weeks(study, answer), signal),
    showCard("frontier", frontier, signal),
    showCard("breakdown", breakdown, signal),
  ]);
  await showCard("sureness", !answer.overload && surenessCard(answer, margin, actions), signal);
  const charts = Object.entries({ frontier, week, breakdown }).filter(([, card]) => card?.figure);
  const report = {
    ...summaryOf(answer),
    sureness: surenessWords(answer, margin),
    tables: [
      [answer.compared[1] ? "Today beside the plan" : "The plan in figures", briefTable(answer)],
    ],
    charts: charts
      .slice(0, 2)
      .map(([id, card]) => ({ ...CARDS.find((each) => each.id === id), ...card })),
  };
  return { report, detail: () => detail(study, answer, signal, { ...actions, pick }) };
}

/** Add the terms of the answer, and the one or two designs that are compared, each with its look. */
function described(found, measures, title) {
  const { request, plan, best, today } = found;
  const isPicked = !isSameDesign(plan, best);
  const name = isPicked ? "Your pick" : plan.feasible ? "The plan" : "Closest plan";
  const marked = [
    { ...PLAN, name, design: plan, fleet: fleetWith(request, plan) },
    ...(today ? [{ ...TODAY, name: "Today", design: today, fleet: request.fleet }] : []),
  ];
  const compared = today && isSameDesign(plan, today) ? marked.slice(0, 1) : marked;
  const terms = { money: moneyOf(found), service: serviceOf(found, measures) };
  const answer = { ...found, ...terms, title, measures, isPicked, marked, compared };
  return { ...answer, overload: overloadOf(answer) };
}

/** With no `actions`, it is for the report. */
function summaryOf(answer, actions) {
  const { plan, today, isPicked, overload } = answer;
  const back = actions && isPicked && link("Go back to it", () => actions.pick(), { id: "unpick" });
  return {
    title: isPicked ? "Your pick" : plan.feasible ? "Recommendation" : "Target not met",
    isMet: plan.feasible,
    headline: headline(answer),
    sentences: {
      reason: [reason(answer), " ", back],
      remedy: overload && remedy(answer),
      comparison: comparison(answer),
      basis: [
        basis(answer),
        actions &&
          !today &&
          !answer.scenario.page.no_repair &&
          " To compare with today, fill in “Repairmen today”.",
      ],
    },
    // In an overload, the closest design is no guide.
    figures: (overload ? [] : figures(answer)).map(([label, read]) => [
      label,
      read(plan),
      today && read(today),
    ]),
    notes: notesOf(answer),
  };
}

/** Estimates have a chance in its place, and a simulation would take too long to repeat. */
async function marginOf(study, answer) {
  const { plan, request, method } = answer;
  if (!plan.feasible || !request.constraints || plan.assurance || method === "simulation")
    return null;
  return study.margin(answer).catch((error) => {
    if (!(error instanceof Problem)) throw error;
  });
}

const forEachCompared = ({ compared }, ask) => Promise.all(compared.map(({ fleet }) => ask(fleet)));

async function weeks(study, answer) {
  const { operating_hours, repair } = answer.request.fleet;
  if (answer.scenario.page.no_repair || !(operating_hours || repair.shifts)) return [null];
  return [weekCard(answer, await forEachCompared(answer, (fleet) => study.week(fleet)))];
}

async function detail(study, answer, signal, actions) {
  const isRepaired = !answer.scenario.page.no_repair;
  const showErrors = (block) => (errors) =>
    actions.showErrors(errors.map((error) => ({ ...error, pointer: block + error.pointer })));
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
    showCards(["failed"], failed, signal),
    showCards(["availability", "reliability"], overTime, signal, showErrors("/over_time")),
    // One after the other, since they share the progress bar.
    showCards(["map"], () => map(study, answer, actions.pick), signal).then(() =>
      showCards(
        ["sweep"],
        () => sweep(study, answer, actions),
        signal,
        isSwept ? showErrors("") : null,
      ),
    ),
  ]);
}

async function map(study, answer, pick) {
  const { scenario, request, method, grid, jobId } = answer;
  if (scenario.page.no_repair || request.search.shifts || method === "simulation") return [null];
  if (grid) return [mapCard(answer, grid, jobId, pick)];
  const { id, result } = await study.neighbourhood(answer, MAP_REACH);
  return [mapCard(answer, result.scenarios[0].grid, id, pick)];
}

async function sweep(study, answer, { amend }) {
  const { scenario, request, evaluated, method } = answer;
  const asked = listAt(scenario, "/sweep");
  const axes = asked.length ? asked : [failuresTimes(scenario, SUGGESTED_STRAINS, 2)];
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
