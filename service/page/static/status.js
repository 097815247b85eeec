// Where the work stands: its progress, whether what is shown is current, and what went wrong.

import { button, byId, el, fill, notice } from "./dom.js";

/** `working`, `current`, or `stale` if what is shown does not answer the form. */
export function setState(state) {
  document.body.dataset.state = state;
}

/** Mark every result as being of an earlier scenario, until it is drawn again. */
export function fadeResults() {
  for (const card of document.querySelectorAll(".result")) card.classList.add("outdated");
}

/** Show a job's progress, or with no job hide the bar. */
export function showProgress(label, job) {
  byId("progress").hidden = !job;
  if (!job) return;
  const { done, total } = job.progress;
  const stage = job.status === "queued" ? `${label}: waiting for a worker` : label;
  // Only when it changes, since a screen reader speaks it.
  if (byId("progress-label").textContent !== stage) fill(byId("progress-label"), stage);
  fill(byId("progress-share"), `${Math.floor((100 * done) / total)}%`);
  Object.assign(byId("progress-bar"), { max: total, value: done });
}

export const clearTrouble = () => fill(byId("trouble"));

/** Add a message above the answer, perhaps with a way out: its label and what it does. */
export function showTrouble(kind, text, label, action) {
  byId("trouble").append(
    notice(
      kind,
      el("span", {}, text),
      label && [" ", button(label, action, { className: "link" })],
    ),
  );
}
