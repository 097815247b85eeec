// The formulas' plan, shown while simulation checks it.

import { Problem, runJob } from "../api.js";
import { strong } from "../dom.js";
import { showSummary } from "./summary.js";

/** A search that ends sooner than this would only make the answer flicker. */
const PATIENCE_MS = 400;

/**
 * Run a search. If it takes a while, show the plan of a `quick` one in the meantime.
 * @param {() => Promise<any>} search
 * @param {any} quick false, or its `path`, its `request`, and `answerOf` its result
 * @param {AbortSignal} signal
 */
export async function withProvisional(search, quick, signal) {
  const ended = new AbortController();
  const either = AbortSignal.any([signal, ended.signal]);
  const timer = quick && setTimeout(() => showProvisional(quick, either), PATIENCE_MS);
  try {
    return await search();
  } finally {
    clearTimeout(timer);
    ended.abort();
  }
}

async function showProvisional({ path, request, answerOf }, signal) {
  try {
    const answer = answerOf((await runJob(path, request, signal)).result);
    if (signal.aborted || !answer) return;
    const { plan, named, money, figures } = answer;
    showSummary(
      {
        title: "Provisional",
        isMet: true,
        headline: ["Probably ", strong(named(plan)), ", at ", strong(money.text(plan)), "."],
        sentences: {
          reason: "This comes from formulas. Simulation is checking it, and may change it.",
        },
        figures: figures.map(([label, read]) => [label, read(plan)]),
        notes: [],
      },
      { isProvisional: true },
    );
  } catch (error) {
    // The search itself will say what is wrong.
    if (!signal.aborted && !(error instanceof Problem)) throw error;
  }
}
