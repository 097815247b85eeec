// Running a job under the progress bar. The last of each label is remembered for a while, so that
// picking a plan or renaming a report does not repeat a long search.

import { runJob } from "./api.js";
import { showProgress } from "./status.js";

const REMEMBERED_FOR_MS = 10 * 60_000;

const remembered = new Map();

/**
 * @param {string} label what the progress bar says
 * @param {string} path
 * @param {object} request
 * @param {AbortSignal} signal
 * @param {string} identity is the same for requests that have the same answer
 */
export async function search(label, path, request, signal, identity = JSON.stringify(request)) {
  const last = remembered.get(label);
  signal.throwIfAborted();
  if (last?.identity === identity && Date.now() < last.until) return last.job;
  try {
    const job = await runJob(path, request, signal, (each) => showProgress(label, each));
    remembered.set(label, { identity, job, until: Date.now() + REMEMBERED_FOR_MS });
    return job;
  } finally {
    if (!signal.aborted) showProgress();
  }
}
