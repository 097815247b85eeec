// Asks the API about a site, and shows its answer.

import { showCard } from "../card.js";
import { link, paragraph } from "../dom.js";
import { doubtsOf, fileNotesOf } from "../notes.js";
import { get } from "../pointer.js";
import { search } from "../searches.js";
import { measuresOf } from "../specification.js";
import { showSummary } from "../summary.js";
import { HOURS } from "../units.js";
import * as cards from "./cards.js";
import { MEANINGS, meaningOf } from "./questions.js";
import { fieldsOf, knowsToday, requestOf, siteAt } from "./scenario.js";
import { comparison, headline, inWords, reason, sureness } from "./words.js";

export const CARDS = [
  { id: "frontier", title: "What a higher target costs", tableTitle: "These plans as a table" },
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

const SCHEMAS = {
  fleets: "FleetResult",
  crews: "CrewResult",
  parts: "PartResult",
  site: "SiteResult",
};

/** Show the answer. Returns what its `report` holds, and a function that shows the `detail`. */
export async function present(typed, signal, actions) {
  const answer = { ...(await study(structuredClone(typed), signal)), title: actions.title };
  signal.throwIfAborted();
  const { plan, today, frontier, measures, unit } = answer;
  const pick = (point) =>
    signal.aborted || actions.pick(point.chosen ? undefined : frontier.indexOf(point));
  showSummary(summaryOf(answer, actions));
  const contents = {
    frontier: cards.curveCard(answer, pick),
    stock: cards.stockCard(answer),
    crews: plan.crews.length > 0 && { body: cards.crewsTable(answer) },
    causes: cards.causesCard(answer),
    sureness: { body: paragraph("", sureness(answer)) },
  };
  await Promise.all(CARDS.map(({ id }) => showCard(id, contents[id], signal)));
  const report = {
    ...summaryOf(answer),
    sureness: sureness(answer),
    tables: [
      [today ? "Today beside the plan" : "The plan in figures", cards.besideToday(answer)],
      ["What to buy", cards.stockInBrief(answer)],
    ],
    charts: CARDS.map((card) => ({ ...card, ...contents[card.id] })).filter(({ figure }) => figure),
  };
  const each = (list, label) =>
    plan[list].length > 0 && { body: cards.measuresTable(label, plan[list], measures[list], unit) };
  const detail = () =>
    Promise.all([
      showCard("measures", { body: cards.besideToday(answer) }, signal),
      showCard("fleets", each("fleets", "Fleet"), signal),
      showCard("parts", each("parts", "Part"), signal),
    ]);
  return { report, detail };
}

/** Find the best plan. Judge today's, and one that was picked, as /site would. */
async function study(scenario, signal) {
  const request = requestOf(scenario);
  const job = await search("Searching", "site/optimize", request, signal);
  const { best, closest, frontier, time_unit: unit, warnings } = job.result;
  const judge = async (label, site) => {
    const { costs, method, precision, seed } = request;
    return summedUp(
      (await search(label, "site", { site, costs, method, precision, seed }, signal)).result,
    );
  };
  const { picked } = scenario.page;
  const own =
    frontier[picked] && (await judge("Checking your pick", siteAt(request.site, frontier, picked)));
  const today = knowsToday(scenario) && (await judge("Checking today’s site", request.site));
  const measures = {};
  for (const [list, schema] of Object.entries(SCHEMAS)) measures[list] = await measuresOf(schema);
  const service = serviceOf(scenario, request, measures);
  const chosen = { ...summedUp(best ?? closest), feasible: best !== null };
  const isMet =
    own && frontier[picked].feasible && service.shortfall(own) <= 1 - (service.target ?? 0);
  return {
    scenario,
    request,
    frontier,
    unit,
    measures,
    service,
    today,
    jobId: job.id,
    money: { label: "Cost a year", of: ({ cost }) => (cost * HOURS.year) / HOURS[unit] },
    best: chosen,
    plan: own ? { ...own, feasible: isMet } : chosen,
    isPicked: Boolean(own),
    warnings: own ? own.warnings : warnings,
  };
}

/** A result with the fields of a frontier's point too: those of its worst fleet. */
function summedUp(result) {
  const worst = (name) => Math.min(...result.fleets.map((fleet) => fleet[name]));
  return {
    ...result,
    availability: worst("availability"),
    machine_availability: worst("machine_availability"),
  };
}

/** The measure that the target is about. */
function serviceOf(scenario, request, measures) {
  const fleets = request.site.fleets?.length ?? 0;
  const measure = fleets ? (meaningOf(scenario) ?? "machine_availability") : "fill_rate";
  const ofFleet = measures.fleets[measure]?.label;
  return {
    measure,
    label: ofFleet ? ofFleet + (fleets > 1 ? " (worst fleet)" : "") : measures.site[measure].label,
    shortfall: (design) => Math.max(1 - design[measure], 0),
    target: get(request, MEANINGS[measure].pointer),
  };
}

/** With no `actions`, it is for the report. */
function summaryOf(answer, actions) {
  const { scenario, plan, today, warnings, isPicked } = answer;
  const back = actions && isPicked && link("Go back to it", () => actions.pick(), { id: "unpick" });
  return {
    title: isPicked ? "Your pick" : plan.feasible ? "Recommendation" : "Target not met",
    isMet: plan.feasible,
    headline: headline(answer),
    sentences: { reason: [reason(answer), " ", back], comparison: comparison(answer) },
    figures: cards
      .figures(answer)
      .map(([label, read]) => [label, read(plan), today && read(today)]),
    notes: [
      ...doubtsOf(fieldsOf(scenario), scenario),
      ...warnings.map(({ code, message }) => ({ code, message: inWords(message, scenario) })),
      ...fileNotesOf(scenario),
    ],
  };
}
