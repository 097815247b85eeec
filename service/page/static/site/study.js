// All that the page asks the API about a site, and the terms in which it compares the plans.

import { withProvisional } from "../answer/provisional.js";
import { judgeToday } from "../answer/today.js";
import { number } from "../format.js";
import { doubtsOf, fileNotesOf, notesFrom } from "../notes.js";
import { has } from "../pointer.js";
import { search } from "../searches.js";
import { measuresOf } from "../specification.js";
import { chosenMeaning, goalsOf, mainMeaning, serviceOf } from "../targets.js";
import { inWords } from "./messages.js";
import { hasDowntimePrice } from "./questions.js";
import { counted, fieldsOf, knowsToday, requestOf, siteAt } from "./scenario.js";
import { LIMITS, MEANINGS, yearly } from "./targets.js";
import { claimOf, namedIn, total } from "./words.js";

const SCHEMAS = {
  fleets: "FleetResult",
  crews: "CrewResult",
  parts: "PartResult",
  site: "SiteResult",
};

/** In a larger site the formulas take most of the time, and a provisional plan would double it. */
const MOST_PARTS_SEARCHED_TWICE = 500;

const PURCHASE = { label: "Cost of the spares to buy", of: (plan) => plan.purchase };
const INVESTMENT = { label: "Value of the spares", of: (plan) => plan.investment };

/** Find the best plan. Judge today's, and one that was picked, as /site would. */
export async function study(scenario, signal) {
  const request = requestOf(scenario);
  const measures = {};
  for (const [list, schema] of Object.entries(SCHEMAS)) measures[list] = await measuresOf(schema);
  const terms = termsOf(scenario, request, measures);
  const { result } = await withProvisional(
    () => search("Searching", "site/optimize", request, signal),
    request.method !== "approximate" &&
      request.site.parts?.length <= MOST_PARTS_SEARCHED_TWICE && {
        path: "site/optimize",
        request: { ...request, method: "approximate" },
        answerOf: ({ best }) => best && { ...terms, plan: summedUp(best) },
      },
    signal,
  );
  const frontier = counted(result.frontier);
  const judge = async (label, site) => {
    const { costs, method, precision, seed } = request;
    const job = await search(label, "site", { site, costs, method, precision, seed }, signal);
    return summedUp(job.result);
  };
  const say = (message) => inWords(message, scenario);
  const { picked } = scenario.page;
  const own =
    frontier[picked] && (await judge("Checking your pick", siteAt(request.site, frontier, picked)));
  const { today, notes } = await judgeToday(
    knowsToday(scenario) && (() => judge("Checking today’s site", request.site)),
    say,
  );
  const { shortfall, target = 0 } = terms.service;
  const best = { ...summedUp(result.best ?? result.closest), feasible: result.best !== null };
  return {
    ...terms,
    scenario,
    request,
    frontier,
    unit: result.time_unit,
    measures,
    today,
    best,
    plan: own
      ? {
          ...own,
          purchase: frontier[picked].purchase,
          feasible: frontier[picked].feasible && (shortfall(own) ?? 0) <= 1 - target,
        }
      : best,
    isPicked: Boolean(own),
    notes: [
      ...doubtsOf(fieldsOf(scenario), scenario),
      ...notesFrom((own ?? result).warnings, say),
      ...notes,
      ...fileNotesOf(scenario),
    ],
  };
}

/** A result with the fields of a frontier's point too. Its shares are those of its worst fleet. */
function summedUp(result) {
  const worst = (name) => Math.min(...result.fleets.map((fleet) => fleet[name]));
  return {
    ...result,
    operating_share: worst("operating_share"),
    availability: worst("availability"),
    machine_availability: worst("machine_availability"),
    spareParts: total(result.parts, (part) => part.spares),
    spare_machines: result.fleets.map((fleet) => fleet.spare_machines),
    repairmen: result.crews.map((crew) => crew.repairmen),
  };
}

function termsOf(scenario, request, measures) {
  const of = (plan) => yearly(plan.cost, request);
  const money = { label: "Cost a year", of, text: (plan) => `${number(of(plan))} a year` };
  const service = measureOf(scenario, request, measures);
  const { spares, spare_machines } = request.search;
  const stock = has(request, "/constraints/max_purchase") ? PURCHASE : INVESTMENT;
  // Once downtime has a price, the cost mostly shows that, and hides what a higher level takes.
  const isAboutStock =
    hasDowntimePrice(request) || stock === PURCHASE || has(request, "/constraints/max_investment");
  return {
    named: namedIn(request),
    claim: claimOf(request),
    goals: goalsOf(request, MEANINGS, LIMITS),
    money,
    service,
    spending: isAboutStock && (spares || spare_machines) ? stock : money,
    /** @type {any} */
    figures: [
      ...[money, stock].map((each) => [each.label, (plan) => number(each.of(plan))]),
      [service.label, service.text],
    ],
  };
}

/** The measure that the target is about. */
function measureOf(scenario, request, measures) {
  const fleets = request.site.fleets?.length ?? 0;
  const own = mainMeaning(MEANINGS, request, chosenMeaning(scenario));
  const measure = fleets ? (own ?? "operating_share") : "fill_rate";
  const ofFleet = measures.fleets[measure]?.label;
  const label = ofFleet
    ? ofFleet + (fleets > 1 ? " (worst fleet)" : "")
    : measures.site[measure].label;
  return serviceOf(MEANINGS, measure, request, label);
}
