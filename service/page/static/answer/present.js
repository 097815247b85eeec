// Shows a study: first the words, then each chart as its numbers arrive.

import { breakdownCard } from "../charts/breakdown.js";
import { failedCard } from "../charts/failed.js";
import { frontierCard } from "../charts/frontier.js";
import { mapCard } from "../charts/map.js";
import { overTimeCards } from "../charts/over-time.js";
import { CHOSEN, OWN } from "../charts/plot.js";
import { sweepCard } from "../charts/sweep.js";
import { button } from "../dom.js";
import { get } from "../pointer.js";
import { fleetWith, isSameDesign, suggestedSweep } from "../scenario.js";
import { showCard, showCards } from "./card.js";
import { measuresTable } from "./measures.js";
import { overloadOf } from "./overload.js";
import { showSummary } from "./summary.js";

/** Designs times machines. Up to this, a sweep is so quick that it is run without being asked for. */
const MOST_WORK_SWEPT_UNASKED = 200_000;

export async function present(study, signal, actions) {
  const found = await study.answer();
  signal.throwIfAborted();
  const answer = withNames(found, actions.ownName());
  const load = (design) => signal.aborted || actions.loadDesign(design, answer.today);
  const showErrors = (block) => (errors) =>
    actions.showErrors(errors.map((error) => ({ ...error, pointer: block + error.pointer })));

  showSummary({ ...answer, overload: overloadOf(answer) }, actions);
  await Promise.all([
    showCard("frontier", frontierCard(answer, load), signal),
    showCard("breakdown", breakdownCard(answer), signal),
    showCard("measures", { table: measuresTable(answer) }, signal),
    showCards(["failed"], () => failed(study, answer), signal),
    showCards(
      ["availability", "reliability"],
      () => overTime(study, answer),
      signal,
      showErrors("/over_time"),
    ),
    // One after the other, since they share the progress bar.
    showCards(["map"], () => map(study, answer, load), signal).then(() =>
      showCards(
        ["sweep"],
        () => sweep(study, answer, actions),
        signal,
        (errors) => get(study.scenario, "/sweep") && showErrors("")(errors),
      ),
    ),
  ]);
}

/** Add the one or two designs that the charts compare, each with its name, its look and its fleet. */
function withNames(answer, ownName) {
  const { scenario, chosen, today } = answer;
  const name = chosen.feasible ? "Best design" : "Closest design";
  const compared = [{ ...CHOSEN, name, design: chosen, fleet: fleetWith(scenario, chosen) }];
  const own = { ...OWN, name: ownName, design: today, fleet: scenario.fleet };
  if (!isSameDesign(chosen, today)) compared.push(own);
  return { ...answer, ownName, compared, marked: [compared[0], own] };
}

async function failed(study, answer) {
  const results = await Promise.all(
    answer.compared.map(({ fleet }) => study.longRun(fleet, answer.method)),
  );
  return [failedCard(answer, results)];
}

async function overTime(study, answer) {
  return overTimeCards(
    answer,
    await Promise.all(answer.compared.map(({ fleet }) => study.overTime(fleet))),
  );
}

async function map(study, answer, load) {
  if (answer.grid) return [mapCard(answer, answer.grid, answer.jobId, load)];
  const { id, result } = await study.neighbourhood(answer);
  return [mapCard(answer, result.scenarios[0].grid, id, load)];
}

async function sweep(study, answer, { amend }) {
  const { scenario, evaluated } = answer;
  const asked = get(scenario, "/sweep");
  const isAsked = asked !== undefined && asked.length !== 0;
  const axes = isAsked ? asked : suggestedSweep(scenario);
  if (isAsked || evaluated * scenario.fleet.machines <= MOST_WORK_SWEPT_UNASKED) {
    return [sweepCard(answer, axes, await study.sweep(axes))];
  }
  const start = button("Sweep the failure rate", () => amend({ sweep: axes }));
  return [
    { caption: "A sweep repeats this search for more and for fewer failures.", downloads: start },
  ];
}
