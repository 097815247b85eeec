// All that the page asks the API about one fleet. Once its signal aborts, every method throws.

import { withProvisional } from "../answer/provisional.js";
import { judgeToday } from "../answer/today.js";
import { ask } from "../api.js";
import { search } from "../searches.js";
import {
  chosenIn,
  designCount,
  fleetWith,
  horizonOf,
  identityOf,
  searchAround,
} from "./designs.js";
import { inWords } from "./messages.js";
import { knowsToday, requestOf } from "./scenario.js";
import { termsOf } from "./terms.js";

const MOST_DESIGNS_FETCHED = 20_000;

export class Study {
  #signal;
  #curves;

  /** @param {AbortSignal} signal */
  constructor(scenario, signal) {
    const { over_time, ...request } = requestOf(scenario);
    this.scenario = structuredClone(scenario);
    this.request = request;
    this.#curves = over_time;
    this.#signal = signal;
  }

  /** Find the best design. Judge today's, and one that was picked, by the same method. */
  async answer(measures) {
    const { scenario, request } = this;
    const job = await withProvisional(
      () => this.#mainSearch(),
      this.#byFormulas(measures),
      this.#signal,
    );
    const [found] = job.result.scenarios;
    const { picked } = scenario.page;
    const judge = (label, fleet) => this.#judge(label, fleet, found.method);
    const own = picked && (await judge("Checking your pick", fleetWith(request, picked)));
    const { today, notes: todayNotes } = await judgeToday(
      knowsToday(scenario) && (() => judge("Checking today’s fleet", request.fleet)),
      (error) => inWords(error, scenario),
    );
    const best = chosenIn(found);
    return {
      ...found,
      scenario,
      request,
      unit: job.result.time_unit,
      warnings: (own ?? job.result).warnings,
      best,
      plan: own ? chosenIn(own) : best,
      today: today && chosenIn(today),
      todayNotes,
    };
  }

  /** Every design near the best one, for a search that did not list its own. */
  async neighbourhood({ best, method }, reach) {
    const fleet = fleetWith(this.request, best);
    const around = searchAround(this.request, best, reach);
    const request = this.#variant({ fleet, method, search: around, include_grid: true });
    return this.#search(`Comparing plans within ${reach.spares} spares`, request);
  }

  /** The search again, for each value on the axes of a sweep, given as they are typed. */
  async sweep(axes) {
    const { sweep } = requestOf({ ...this.scenario, sweep: axes });
    return this.#search("Trying other numbers", this.#variant({ sweep }));
  }

  /** The long run of one fleet, with the share of time at each number of failed units. */
  async longRun(fleet, method) {
    const json = { fleet, include_state_probabilities: true };
    return ["exact", "simulation"].includes(method)
      ? this.#ask("steady", json)
      : this.#ask("diffusion", { ...json, method });
  }

  async replay(fleet) {
    return this.#ask("replay", { fleet, history: this.request.history });
  }

  async week(fleet) {
    return this.#ask("steady", { fleet: withKnownRates(fleet), include_week: true });
  }

  async overTime(fleet) {
    return this.#ask("transient", { horizon: horizonOf(this.request), ...this.#curves, fleet });
  }

  async #ask(path, request) {
    return { request, ...(await ask(path, { json: request, signal: this.#signal })) };
  }

  /** A search of one design judges every constraint, which /steady alone does not. */
  async #judge(label, fleet, method) {
    const job = await this.#search(label, this.#variant({ fleet, search: {}, method }));
    return job.result.scenarios[0];
  }

  async #mainSearch() {
    const { sweep, ...request } = this.request;
    const run = (fields) => this.#search("Searching", { ...request, ...fields });
    if (request.include_grid || !(designCount(request) <= MOST_DESIGNS_FETCHED)) return run();
    return run({ include_grid: true }).catch((error) => {
      if (error.errors?.[0]?.pointer === "/include_grid") return run(); // A lower limit is set.
      throw error;
    });
  }

  /** The search with no simulation, if the main one may need any. */
  #byFormulas(measures) {
    const { scenario, request } = this;
    const { fleet, method = "auto" } = request;
    const isRandom = [fleet.failure, fleet.repair].every(
      (time) =>
        !time || ((time.scv ?? 1) === 1 && (time.distribution ?? "exponential") === "exponential"),
    );
    const maySimulate = method === "auto" && (!isRandom || fleet.repair?.at_shift_end === "finish");
    const isExact =
      isRandom || fleet.operating_hours || fleet.repair?.shifts || scenario.page.no_repair;
    const answerOf = ({ scenarios: [found], time_unit: unit }) => {
      const plan = chosenIn(found);
      return (
        found.best && {
          plan,
          ...termsOf({ ...found, scenario, request, unit, plan, best: plan }, measures),
        }
      );
    };
    const quick = this.#variant({ method: isExact ? "exact" : "refined" });
    return (
      (maySimulate || method === "simulation") && { path: "optimize", request: quick, answerOf }
    );
  }

  #variant(fields) {
    const { sweep, verify, include_grid, ...request } = this.request;
    return { ...request, ...fields };
  }

  #search(label, request) {
    return search(label, "optimize", request, this.#signal, identityOf(request));
  }
}

/** Sample sizes ask for intervals, which take time and are not drawn. */
function withKnownRates(fleet) {
  const known = ({ sample_size, ...block }) => block;
  return { ...fleet, failure: known(fleet.failure), repair: known(fleet.repair) };
}
