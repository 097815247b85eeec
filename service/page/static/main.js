// Puts the page together: a change to the scenario starts a new study, and ends the one before.

import { addressOf, readAddress, writeAddress } from "./address.js";
import { present } from "./answer/present.js";
import { named } from "./answer/words.js";
import { Problem } from "./api.js";
import { button, byId, fill, notice, toast } from "./dom.js";
import { copy, curl } from "./exports.js";
import { Form } from "./form/form.js";
import { SECTIONS } from "./form/sections.js";
import { askForKey } from "./key.js";
import { openMenu } from "./menu.js";
import { has, remove } from "./pointer.js";
import { fleetWith, requestOf } from "./scenario.js";
import { clearTrouble, fadeResults, setState, showProgress, showTrouble } from "./status.js";
import { Study } from "./study.js";
import { Upload } from "./upload.js";

const TYPING_PAUSE_MS = 500;

let running = new AbortController();
let typing;
/** While a design from a chart stands in the form: the fleet and the design that it replaced. */
let replaced = null;

const form = new Form(byId("fields"), SECTIONS, { onEdit: edited });
const upload = new Upload(() => form.values, change);
const menu = await openMenu((example) => {
  upload.reset();
  change(example);
});

function stop() {
  clearTimeout(typing);
  running.abort();
  showProgress();
}

function edited() {
  stop();
  forgetReplaced();
  setState("working");
  fadeResults();
  typing = setTimeout(run, TYPING_PAUSE_MS);
}

/** Replace the scenario, as a step that the Back button undoes. */
function change(scenario) {
  forgetReplaced();
  writeAddress(scenario, { step: true });
  form.show(scenario);
  run();
}

function amend(fields) {
  change({ ...form.values, ...fields });
}

function loadDesign(design, today) {
  const first = replaced ?? { fleet: form.values.fleet, design: today };
  amend({ fleet: fleetWith(form.values, design) });
  replaced = first;
  const undo = () => {
    amend({ fleet: first.fleet });
    byId("frontier").querySelector("summary").focus({ preventScroll: true });
  };
  const text = `The form now holds ${named(design)}, in place of today’s ${named(first.design)}. `;
  fill(byId("loaded"), notice("info", text, button("Undo", undo, { className: "link" })));
  toast(`Loaded ${named(design)}.`);
}

function forgetReplaced() {
  replaced = null;
  fill(byId("loaded"));
}

async function run({ focusError = false } = {}) {
  stop();
  const { signal } = (running = new AbortController());
  writeAddress(form.values);
  menu.mark(form.values);
  form.clearErrors();
  clearTrouble();
  fadeResults();
  setState("working");
  try {
    const faults = form.faults();
    if (faults.length) throw new Problem(422, faults[0].detail, faults);
    const study = new Study(form.values, signal, showProgress);
    const ownName = () => (replaced ? "Loaded design" : "Today’s fleet");
    await present(study, signal, {
      loadDesign,
      amend,
      ownName,
      showErrors: (errors) => form.showErrors(errors),
    });
    setState("current");
  } catch (error) {
    if (signal.aborted) return;
    setState("stale");
    explain(error, focusError);
  }
}

function explain(error, focusError) {
  if (!error.errors?.length) {
    showTrouble("fault", error.message, "Try again", () => run());
    if (!(error instanceof Problem)) throw error;
    return;
  }
  const errors = form.showErrors(error.errors);
  for (const { pointer, detail, input, name } of errors) {
    if (input) showTrouble("fault", `${name}: ${detail}`, "Go to the field", () => input.focus());
    else if (pointer && has(form.values, pointer))
      showTrouble("fault", detail, "Remove it", () => without(pointer));
    else showTrouble("fault", detail);
  }
  if (focusError) errors.find(({ input }) => input)?.input.focus();
}

function without(pointer) {
  const scenario = structuredClone(form.values);
  remove(scenario, pointer);
  change(scenario);
}

function openAddress() {
  upload.reset();
  forgetReplaced();
  try {
    form.show(readAddress() ?? menu.first());
    run();
  } catch {
    form.show(menu.first());
    run();
    showTrouble("warning", "That link is damaged or cut short, so this is an example instead.");
  }
}

byId("scenario").onsubmit = (event) => {
  event.preventDefault();
  run({ focusError: true });
};
byId("cancel").onclick = () => {
  stop();
  setState("stale");
  showTrouble(
    "warning",
    "Cancelled. Anything faded is from an earlier scenario.",
    "Start again",
    () => run(),
  );
  byId("trouble").querySelector("button").focus();
};
byId("to-form").onclick = () => byId("fields").querySelector("input").focus();
byId("copy-link").onclick = () => copy(addressOf(form.values), "The link");
byId("copy-curl").onclick = () => copy(curl(requestOf(form.values)), "The command");
byId("change-key").onclick = async () => (await askForKey({ refused: false })) && run();
for (const close of document.querySelectorAll("dialog .close"))
  close.onclick = () => close.closest("dialog").close();
addEventListener("popstate", openAddress);
addEventListener("pagehide", stop);
addEventListener("pageshow", ({ persisted }) => persisted && run());

openAddress();
