// Puts the page together: a change to the scenario starts a new study, and ends the one before.
//
// A scenario is about a `subject`, such as one fleet, which says what to ask and to show.

import { addressOf, isAtReport, leavesOutHistory, readAddress, writeAddress } from "./address.js";
import { Problem } from "./api.js";
import { layOut } from "./card.js";
import { showCompiling } from "./compiling.js";
import { byId, toast } from "./dom.js";
import { EXAMPLES, exampleOf, titleOf } from "./examples.js";
import { copy, curl } from "./exports.js";
import { Upload } from "./file/upload.js";
import { Form } from "./form/form.js";
import { askForKey } from "./key.js";
import { put } from "./origins.js";
import { get, has, listAt, remove, set } from "./pointer.js";
import { clearReport, saveReport, writeReport } from "./report.js";
import { offerStarts, showOrigin, showStart } from "./start.js";
import {
  clearTrouble,
  dropProvisional,
  fadeResults,
  keepFormInPlace,
  setState,
  showProgress,
  showTrouble,
  showView,
} from "./status.js";
import { blank, opened, subjectOf } from "./subjects.js";

const TYPING_PAUSE_MS = 500;
/** A fault here is mended in the file. */
const FROM_FILES = /^\/(site\/parts|storeroom\/(items|record))/;

let running = new AbortController();
let typing;
let subject;
/** Draws the cards under "More detail", if they are still to be drawn. */
let drawDetail;

const form = new Form(byId("fields"), edited);
const upload = new Upload({
  scenario: () => form.values,
  onReview() {
    stop();
    // The review is a step of its own, which Back leaves and the file's plan replaces.
    record();
    record({ step: true });
  },
  onUse: open,
});

const isBlank = () => JSON.stringify(form.values) === JSON.stringify(blank());

const record = (how) => writeAddress(isBlank() ? null : form.values, how);

function stop() {
  clearTimeout(typing);
  running.abort();
  showProgress();
}

/** Mark all that is shown as out of date. */
function begin() {
  stop();
  drawDetail = null;
  setState("working");
  fadeResults();
  clearReport();
}

function edited(field) {
  begin();
  if (!field?.keepsPick) remove(form.values, "/page/picked");
  typing = setTimeout(run, TYPING_PAUSE_MS);
}

/** Put a scenario, or a plain request, into the form and answer it. */
function open(given) {
  const next = subjectOf(given);
  if (next !== subject) {
    layOut(byId("cards"), next.cards);
    layOut(byId("detail-cards"), next.detailCards);
    byId("answer").hidden = byId("detail").hidden = true;
  }
  subject = next;
  const scenario = opened(given);
  if (listAt(scenario, "/sweep").length || has(scenario, "/over_time")) byId("detail").open = true;
  form.show(scenario, subject.sections);
  showView("plan");
  return run();
}

/** Replace the scenario, as a step that the Back button undoes. */
function change(scenario) {
  upload.cancel();
  writeAddress(scenario, { step: true });
  return open(scenario);
}

/** Change or remove one value. */
function amend(pointer, value) {
  const scenario = structuredClone(form.values);
  remove(scenario, "/page/picked");
  if (pointer === "/page/picked") set(scenario, pointer, value);
  else put(scenario, pointer, value, "typed");
  return change(scenario);
}

async function run({ isAsked = false } = {}) {
  begin();
  const { signal } = (running = new AbortController());
  const scenario = form.values;
  record();
  form.clearErrors();
  clearTrouble();
  showOrigin(scenario, subject, upload);
  const missing = form.missing();
  showStart({ isBlank: isBlank(), missing }, (input) => form.focus(input));
  await attempt(signal, isAsked, async () => {
    const faults = form.faults();
    if (faults.length) throw new Problem(422, faults[0].detail, faults);
    if (missing.length) {
      if (isAsked) form.focus(missing[0].input);
      return "incomplete";
    }
    await answer(scenario, signal);
    if (isAsked && document.activeElement === byId("show-plan")) byId("answer").focus();
    return "current";
  });
}

async function answer(scenario, signal) {
  const example = exampleOf(scenario);
  const title = String(
    get(scenario, "/page/title") ?? (example ? titleOf(example) : subject.title),
  );
  const { report, detail } = await subject.present(scenario, signal, {
    title,
    amend,
    showErrors,
    pick(picked) {
      amend("/page/picked", picked);
      if (picked !== undefined) toast("The answer and the report now show your pick.");
    },
  });
  await writeReport(report, { title, scenario, subject }, signal);
  byId("detail").hidden = false;
  if (byId("detail").open) await detail();
  else drawDetail = detail;
}

/** Do some work that returns the page's new state, and explain it if that fails. */
async function attempt(signal, focusError, work) {
  try {
    const state = await work();
    signal.throwIfAborted();
    setState(state);
  } catch (error) {
    if (signal.aborted) return;
    dropProvisional();
    setState("stale");
    explain(error, focusError);
  }
}

function showErrors(errors) {
  return form.showErrors(errors, (error) => subject.inWords(error, form.values));
}

function explain(error, focusError) {
  if (!error.errors?.some(({ pointer }) => pointer)) {
    showTrouble(
      "fault",
      subject.inWords(error.errors?.[0] ?? error, form.values),
      "Try again",
      () => run(),
    );
    if (!(error instanceof Problem)) throw error;
    return;
  }
  const errors = showErrors(error.errors);
  for (const { pointer, text, input, name } of errors) {
    if (input) showTrouble("fault", `${name}: ${text}`, "Go to the field", () => form.focus(input));
    else if (pointer && has(form.values, pointer) && !FROM_FILES.test(pointer))
      showTrouble("fault", text, "Remove it", () => amend(pointer, undefined));
    else showTrouble("fault", text);
  }
  if (focusError) errors.find(({ input }) => input)?.input.focus();
}

async function openAddress() {
  upload.cancel();
  const wantsReport = isAtReport();
  let scenario;
  try {
    scenario = readAddress() ?? blank();
  } catch {
    open(blank());
    showTrouble("warning", "That link is damaged or cut short, so the form is empty.");
    return;
  }
  const answered = open(scenario);
  const { signal } = running;
  await answered;
  if (wantsReport && !signal.aborted && !byId("open-report").disabled) showReport();
}

function showReport({ step = false } = {}) {
  record({ step, isReport: true });
  showView("report");
}

offerStarts({
  upload,
  onBlank: () => change(blank()),
  onExample: (name) => change(structuredClone(EXAMPLES[name])),
});
byId("scenario").onsubmit = (event) => {
  event.preventDefault();
  run({ isAsked: true });
};
byId("detail").ontoggle = () => {
  const draw = byId("detail").open && drawDetail;
  if (!draw) return;
  drawDetail = null;
  setState("working");
  attempt(running.signal, false, () => draw().then(() => "current"));
};
byId("cancel").onclick = () => {
  stop();
  dropProvisional();
  setState("stale");
  const text = "Cancelled. Anything faded answers an earlier question.";
  showTrouble("warning", text, "Search again", () => run());
  byId("trouble").querySelector("button").focus();
};
byId("open-report").onclick = () => showReport({ step: true });
byId("close-report").onclick = () => {
  record({ step: true });
  showView("plan");
};
byId("print-report").onclick = () => print();
byId("save-report").onclick = () => saveReport().catch((error) => toast(error.message, 12));
byId("copy-link").onclick = () => {
  const address = addressOf(form.values);
  const what = leavesOutHistory(form.values) ? "A link without the file’s history" : "The link";
  if (address) copy(isAtReport() ? location.href : address, what);
  else toast("This plan is too large for a link. Save its report instead.", 8);
};
byId("copy-curl").onclick = () => {
  try {
    copy(curl(subject.pathOf(form.values), subject.requestOf(form.values)), "The command");
  } catch (error) {
    explain(error, true);
  }
};
byId("change-key").onclick = async () => (await askForKey({ refused: false })) && run();
for (const dialog of document.querySelectorAll("dialog"))
  dialog.querySelector(".close")?.addEventListener("click", () => dialog.close());
addEventListener("popstate", openAddress);
addEventListener("pagehide", stop);
addEventListener("pageshow", ({ persisted }) => persisted && run());

keepFormInPlace();
showCompiling();
openAddress();
