// All that the page asks the API about one scenario. Once its signal aborts, every method throws.

import { ask, optimize } from "./api.js";
import { get } from "./pointer.js";
import { designCount, identityOf, requestOf, searchAround, transientOf } from "./scenario.js";

const MOST_DESIGNS_FETCHED = 20_000;
const MAP_REACH = 12;
const REMEMBERED_FOR_MS = 10 * 60_000;

/** The last search of each kind, so that loading a design does not repeat a long one. */
const remembered = new Map();

export class Study {
  #signal;
  #onProgress;

  /** `onProgress` is called with a label and a job while that runs, and with nothing after. */
  constructor(scenario, signal, onProgress) {
    this.scenario = structuredClone(scenario);
    this.#signal = signal;
    this.#onProgress = onProgress;
  }

  /** Find the best design, and judge the fleet as entered by the same method. */
  async answer() {
    const job = await this.#mainSearch();
    const {
      time_unit,
      warnings,
      scenarios: [found],
    } = job.result;
    // A search of one design judges every constraint, which /steady alone does not.
    const alone = await optimize(this.#variant({ search: {}, method: found.method }), this.#signal);
    const [own] = alone.result.scenarios;
    return {
      ...found,
      scenario: this.scenario,
      jobId: job.id,
      unit: time_unit,
      warnings,
      chosen: chosenIn(found),
      today: chosenIn(own),
    };
  }

  /** The designs around the chosen one, for a search that is too large to list. */
  async neighbourhood({ chosen }) {
    const search = searchAround(this.scenario, chosen, MAP_REACH);
    return this.#search("Drawing the map", this.#variant({ search, include_grid: true }));
  }

  async sweep(axes) {
    return this.#search("Sweeping", this.#variant({ sweep: axes }));
  }

  /** The long run of one fleet, with the share of time at each number of failed units. */
  async longRun(fleet, method) {
    const json = { fleet, include_state_probabilities: true };
    const signal = this.#signal;
    return method === "exact"
      ? ask("steady", { json, signal })
      : ask("diffusion", { json: { ...json, method }, signal });
  }

  async overTime(fleet) {
    const request = transientOf(this.scenario, fleet);
    return { request, ...(await ask("transient", { json: request, signal: this.#signal })) };
  }

  async #mainSearch() {
    const { sweep, ...request } = requestOf(this.scenario);
    const search = (fields) => this.#search("Searching", { ...request, ...fields });
    if (get(request, "/include_grid") || designCount(request) > MOST_DESIGNS_FETCHED)
      return search();
    return search({ include_grid: true }).catch((error) => {
      if (error.errors?.[0]?.pointer === "/include_grid") return search(); // A lower limit is set.
      throw error;
    });
  }

  #variant(fields) {
    const { sweep, verify, include_grid, ...request } = requestOf(this.scenario);
    return { ...request, ...fields };
  }

  async #search(label, request) {
    const identity = identityOf(request);
    const last = remembered.get(label);
    this.#signal.throwIfAborted();
    if (last?.identity === identity && Date.now() < last.until) return last.job;
    try {
      const job = await optimize(request, this.#signal, (each) => this.#onProgress(label, each));
      remembered.set(label, { identity, job, until: Date.now() + REMEMBERED_FOR_MS });
      return job;
    } finally {
      if (!this.#signal.aborted) this.#onProgress();
    }
  }
}

/** The best design of a search or its nearest miss, with the fields of a frontier's design too. */
export function chosenIn({ best, closest }) {
  const design = best ?? closest;
  const { availability, unavailability } = design.measures;
  return { ...design, availability, unavailability, feasible: best !== null };
}
