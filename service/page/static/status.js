// Where the work stands: its progress, whether what is shown is current, and what went wrong.

import { byId, el, fill, link, notice } from "./dom.js";

/**
 * What is shown is `stale` if it does not answer the form, and `incomplete` if the form lacks something.
 * @param {"working" | "current" | "stale" | "incomplete"} state
 */
export function setState(state) {
  document.body.dataset.state = state;
}

/**
 * Show one of the page's views, and move the focus to its top.
 * @param {"plan" | "file" | "report"} view
 */
export function showView(view) {
  if (document.body.dataset.view === view) return;
  document.body.dataset.view = view;
  scrollTo(0, 0);
  byId(`${view}-view`).focus({ preventScroll: true });
}

/** On a phone the answer stands above the form. As it grows and shrinks, the form must not move. */
export function keepFormInPlace() {
  const form = byId("question");
  const placeOf = () => form.getBoundingClientRect().top + scrollY;
  let place = placeOf();
  new ResizeObserver(() => {
    const isBelow = getComputedStyle(form).position !== "sticky";
    if (isBelow && form.matches(":focus-within")) scrollBy(0, placeOf() - place);
    place = placeOf();
  }).observe(byId("lead"));
}

/** Mark every result as being of an earlier scenario, until it is drawn again. */
export function fadeResults(view = byId("plan-view")) {
  for (const card of view.querySelectorAll(".result")) card.classList.add("outdated");
}

/** A provisional plan goes when nothing is checking it any more. */
export function dropProvisional() {
  if (byId("answer").matches(".provisional")) byId("answer").hidden = true;
}

/** Show a job's progress, or with no job hide the bar. */
export function showProgress(label, job) {
  byId("progress").hidden = !job;
  if (!job) return;
  const { done, total } = job.progress;
  const stage = job.status === "queued" ? `${label}: waiting for a worker` : label;
  // Only when it changes, since a screen reader speaks it.
  if (byId("progress-label").textContent !== stage) fill(byId("progress-label"), stage);
  fill(byId("progress-share"), total > 0 && `${Math.floor((100 * done) / total)}%`);
  Object.assign(byId("progress-bar"), { max: total || 1, value: done });
}

export const clearTrouble = () => fill(byId("trouble"));

/** Add a message above the answer, perhaps with a way out: its label and what it does. */
export function showTrouble(kind, text, label, action) {
  byId("trouble").append(notice(kind, el("span", {}, text), label && [" ", link(label, action)]));
}
