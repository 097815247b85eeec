// Asks the API about a depot, and shows the answer in the words of the fleet's form.

import { CHOICES_CARD, choicesCard } from "../answer/choices.js";
import { showSummary, summaryOf } from "../answer/summary.js";
import { judgeToday } from "../answer/today.js";
import { Problem } from "../api.js";
import { showCard } from "../card.js";
import { paragraph, table } from "../dom.js";
import { inWords } from "../fleet/messages.js";
import { fieldsOf, knowsToday } from "../fleet/scenario.js";
import { LIMITS, MEANINGS, meaningOf } from "../fleet/targets.js";
import { count, number, percent } from "../format.js";
import { doubtsOf, fileNotesOf, notesFrom } from "../notes.js";
import { get } from "../pointer.js";
import { search } from "../searches.js";
import { crewText } from "../site/crews.js";
import { yearly } from "../site/targets.js";
import { claimOf, sureness } from "../site/words.js";
import { goalsOf, mainMeaning, serviceOf } from "../targets.js";
import { loadTable, shiftsTable, weekCard } from "./cards.js";
import { inForm, siteRequestOf } from "./request.js";

export const CARDS = [
  { id: "needed-and-ready", title: "Needed against ready, through the week" },
  { id: "shifts", title: "Repairmen on each shift", isHalf: true },
  { id: "load", title: "The crew’s work", isHalf: true },
];

/** Whether one of a fleet's cards is of no use to a depot. */
export const leavesOut = ({ id }) => !["frontier", "sureness", "measures"].includes(id);

const NO_HISTORY = {
  code: "history_not_used",
  severity: "caution",
  message:
    "With services, busier hours or absence, the plan is not tried on the file’s own breakdowns, and takes them to come at random.",
};

/** Show the answer. Returns what its `report` holds, and a function that shows the `detail`. */
export async function present(scenario, fleetRequest, signal, actions) {
  const found = await study(scenario, fleetRequest, signal).catch((error) => {
    if (!error.errors) throw error;
    throw new Problem(error.status, error.message, error.errors.map(inForm));
  });
  signal.throwIfAborted();
  const answer = { ...found, title: actions.title };
  const isSame = (one, other) => answer.named(one) === answer.named(other);
  const picking = {
    isBest: (point) => point.chosen,
    isPick: (point) => isSame(point, answer.plan),
    pick: ({ chosen, repairmen, cold_spares }) =>
      signal.aborted || actions.pick(chosen ? undefined : { repairmen, cold_spares }),
  };
  const sentences = { comparison: comparison(answer) };
  showSummary(summaryOf(answer, sentences, actions));
  const contents = {
    frontier: choicesCard(answer, picking),
    "needed-and-ready": weekCard(answer),
    shifts: { body: shiftsTable(answer) },
    load: { body: loadTable(answer) },
    sureness: { body: paragraph("", sureness(answer)) },
  };
  await Promise.all(Object.entries(contents).map(([id, each]) => showCard(id, each, signal)));
  const report = {
    ...summaryOf(answer, sentences),
    sureness: sureness(answer),
    tables: [
      ["The plan in figures", figuresTable(answer)],
      ["Repairmen on each shift", shiftsTable(answer)],
      ["The crew’s work", loadTable(answer)],
    ],
    charts: [CHOICES_CARD, CARDS[0]]
      .map((card) => ({ ...card, ...contents[card.id] }))
      .filter(({ figure }) => figure),
  };
  return { report, detail: () => showCard("measures", { body: figuresTable(answer) }, signal) };
}

async function study(scenario, fleetRequest, signal) {
  const request = siteRequestOf(scenario, fleetRequest);
  const { site, costs, precision, seed } = request;
  const { result } = await search("Searching", "site/optimize", request, signal);
  const judge = async (label, { repairmen, cold_spares }) => {
    const fleets = [{ ...site.fleets[0], spare_machines: cold_spares }];
    const own = { ...site, fleets, crews: [{ ...site.crews[0], repairmen }] };
    const job = await search(label, "site", { site: own, costs, precision, seed }, signal);
    return planOf(job.result);
  };
  const say = (message) => inWords(inForm(message), scenario);
  const frontier = result.frontier.map((point) => ({
    ...point,
    repairmen: point.repairmen[0],
    cold_spares: point.spare_machines[0],
  }));
  const terms = termsOf(scenario, fleetRequest, request);
  const { picked } = scenario.page;
  const point = picked && frontier.find((each) => terms.named(each) === terms.named(picked));
  const own = point && (await judge("Checking your pick", point));
  const had = { repairmen: site.crews[0].repairmen, cold_spares: site.fleets[0].spare_machines };
  const { today, notes } = await judgeToday(
    knowsToday(scenario) && (() => judge("Checking today’s fleet", had)),
    say,
  );
  const best = { ...planOf(result.best ?? result.closest), feasible: result.best !== null };
  return {
    ...terms,
    scenario,
    request,
    frontier,
    today,
    best,
    plan: own ? { ...own, feasible: point.feasible, assurance: point.assurance } : best,
    isPicked: Boolean(own),
    notes: [
      ...doubtsOf([...fieldsOf(scenario).values()], scenario),
      ...notesFrom(
        [...(own ?? result).warnings, ...(fleetRequest.history ? [NO_HISTORY] : [])],
        say,
      ),
      ...notes,
      ...fileNotesOf(scenario),
    ],
  };
}

/** A site's result, with the fields that a point of the frontier has. */
function planOf(result) {
  const [{ availability, peak_availability, operating_share, spare_machines }] = result.fleets;
  const design = { repairmen: result.crews[0].repairmen, cold_spares: spare_machines };
  return { ...result, ...design, availability, peak_availability, operating_share };
}

function termsOf(scenario, fleetRequest, request) {
  const [crew] = request.site.crews;
  const of = (plan) => yearly(plan.cost, request);
  const money = { label: "Cost a year", of, text: (plan) => `${number(of(plan))} a year` };
  const measure = mainMeaning(MEANINGS, request, meaningOf(scenario)) ?? "operating_share";
  const service = serviceOf(MEANINGS, measure, request, MEANINGS[measure].label);
  const staff = (size) =>
    crew.shifts?.length > 1
      ? `a crew of ${crewText(crew, size)}`
      : count(crew.shifts?.[0].repairmen ?? size, "repairman", "repairmen");
  return {
    named: (plan) => `${count(plan.cold_spares, "spare")} and ${staff(plan.repairmen)}`,
    claim: claimOf(request),
    goals: goalsOf({ ...fleetRequest, depot: scenario.depot }, MEANINGS, LIMITS),
    money,
    service,
    /** @type {any} */
    figures: [
      [money.label, (plan) => number(of(plan))],
      [service.label, service.text],
      ["Spare ratio", (plan) => percent(plan.cold_spares / fleetRequest.fleet.machines)],
    ],
  };
}

function comparison({ plan, today, money, service, scenario }) {
  const more = plan.cold_spares - (get(scenario, "/fleet/spares/cold") ?? 0);
  const price = get(scenario, "/costs/spare_price");
  return [
    `That is ${count(plan.crews[0].total_repairmen, "repairman", "repairmen")} in all. `,
    today && `Today costs ${money.text(today)}, and reaches ${service.text(today)}. `,
    more > 0 && price > 0 && `Buy ${count(more, "spare")}, for ${number(more * price)}.`,
  ];
}

function figuresTable({ plan, today, figures }) {
  const plans = [plan, today].filter(Boolean);
  const rows = [
    ...figures,
    ["Machines down or in for service, on average", (each) => number(each.fleets[0].mean_down)],
  ].map(([label, read]) => [label, ...plans.map(read)]);
  return table("The plan in figures", ["Measure", "The plan", ...(today ? ["Today"] : [])], rows);
}
