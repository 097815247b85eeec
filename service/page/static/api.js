// The public API, as the page calls it. Paths are relative, so that it works behind a prefix.

import { askForKey, currentKey } from "./key.js";

const FIRST_PAUSE_MS = 150;
const LONGEST_PAUSE_MS = 1000;
const MOST_FAILED_POLLS = 60;
const UNREACHABLE = 0;

/** @typedef {RequestInit & {json?: object}} Options */

/** A refusal. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   * @param {{pointer: string, detail: string, code?: string, values?: any}[]} errors what is wrong, field by field
   * @param {any} [reading] what /fit made of a file before it refused it
   */
  constructor(status, detail, errors = [], reading) {
    super(detail);
    this.status = status;
    this.errors = errors;
    this.reading = reading;
  }
}

/**
 * Send a request, asking for a key if the service wants one. Throws a Problem if it is refused.
 * @param {string} path
 * @param {Options} options
 * @returns {Promise<Response>}
 */
export async function send(path, { json, ...options } = {}) {
  const key = currentKey();
  const headers = {
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(json && { "Content-Type": "application/json" }),
  };
  const body = json && { method: "POST", body: JSON.stringify(json) };
  const response = await fetch(path, { ...options, ...body, headers }).catch(unreachable);
  if (response.ok) return response;
  if (response.status === 401) {
    if (key !== currentKey() || (await askForKey({ refused: Boolean(key) }))) {
      return send(path, { json, ...options });
    }
    throw new Problem(401, "This service needs an API key.");
  }
  const { detail, errors, reading } = await response.json().catch(() => ({}));
  const message = detail ?? `The service answered ${response.status}.`;
  throw new Problem(response.status, message, errors, reading);
}

/**
 * Send a request, and read its JSON. After an abort it never resolves, however late that came.
 * @param {string} path
 * @param {Options} options
 */
export async function ask(path, options = {}) {
  const answer = await (await send(path, options)).json().catch(unreachable);
  options.signal?.throwIfAborted();
  return answer;
}

/**
 * Run a job to its end, and return it. An abort cancels it on the server too.
 * @param {string} path
 * @param {object} request
 * @param {AbortSignal} signal
 * @param {(job: object) => void} onProgress
 */
export async function runJob(path, request, signal, onProgress = () => {}) {
  signal.throwIfAborted();
  // Not aborted: only its answer tells which job to cancel.
  let job = await ask(path, { json: request });
  const cancel = () => {
    if (job.finished_at) return;
    send(`jobs/${job.id}/cancel`, { method: "POST", keepalive: true }).catch(() => {});
  };
  if (signal.aborted) cancel();
  signal.throwIfAborted();
  signal.addEventListener("abort", cancel);
  for (
    let pause = FIRST_PAUSE_MS;
    !job.finished_at;
    pause = Math.min(2 * pause, LONGEST_PAUSE_MS)
  ) {
    onProgress(job);
    await sleep(pause);
    job = await poll(job.id, signal);
  }
  if (job.status === "succeeded") return job;
  const error = job.error ?? { message: "The search was cancelled." };
  throw new Problem(422, error.message, [{ pointer: "", ...error, detail: error.message }]);
}

/** A job outlives a restart of the service, so a failed look at it is not the end. */
async function poll(id, signal) {
  for (let failures = 0; ; failures++) {
    try {
      return await ask(`jobs/${id}`, { signal });
    } catch (error) {
      if (error.status === 404) throw new Problem(404, "The service has lost the search.");
      const passing = error.status === UNREACHABLE || error.status > 500;
      if (!passing || failures === MOST_FAILED_POLLS) throw error;
      await sleep(LONGEST_PAUSE_MS);
    }
  }
}

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** @returns {never} */
function unreachable(error) {
  if (error.name === "AbortError") throw error;
  throw new Problem(UNREACHABLE, "The service cannot be reached. Check that it is running.");
}
