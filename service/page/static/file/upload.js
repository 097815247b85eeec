// Taking a file in: it is read, shown for review, and enters a plan only when the reader says so.
//
// A `kind` of file, such as work orders, says how to ask the API and what to show.

import { Problem, ask, send } from "../api.js";
import { layOut, showCard } from "../card.js";
import { button, byId, fill, link, notice, paragraph, refill, toast } from "../dom.js";
import { Form } from "../form/form.js";
import { listed } from "../format.js";
import { doubt, notesFrom, notesView } from "../notes.js";
import { get } from "../pointer.js";
import { fadeResults, showView } from "../status.js";
import { subjectOf } from "../subjects.js";
import { ISSUES } from "../storeroom/files.js";
import { LIKELIHOODS, SURELY, tablesOf } from "./likelihood.js";
import { ORDERS } from "./orders.js";
import { PARTS } from "./parts.js";

const KINDS = { orders: ORDERS, parts: PARTS, issues: ISSUES };
const TYPING_PAUSE_MS = 700;
const MADE_UP = doubt("This is a sample. Its numbers are made up, not yours.");
const ONE_AT_A_TIME = doubt(
  "Several files are read as one storeroom. Give work orders or a parts list one file at a time.",
);
const CHANGED = "has changed or moved since it was chosen. Choose it again.";

const SAMPLES = new WeakSet();

const namesake = (file, among) => among.find(({ name }) => name === file.name);

export class Upload {
  #page;
  #options = new Form(byId("file-options"), () => this.#edited());
  /** @type {any} the `files` under review, their `name`, the key of their `kind`, and their `options` */
  #open;
  /** Each of those that entered a plan, by the file's name. */
  #used = new Map();
  #reading = new AbortController();
  #typing;

  /**
   * @param {object} page
   * @param {() => any} page.scenario returns the present one
   * @param {() => void} page.onReview is called before a review takes the place of the plan
   * @param {(scenario: any) => any} page.onUse is given the one that follows from a file
   */
  constructor(page) {
    this.#page = page;
    byId("file-options").onsubmit = (event) => event.preventDefault();
    acceptDrops((files) => this.#take(this.#expectedKind(), files));
  }

  /** Let the reader choose files of a kind, to go with those that are `kept`. */
  choose(kind = this.#expectedKind(), kept = /** @type {File[]} */ ([])) {
    byId("file").multiple = Boolean(KINDS[kind].companions);
    byId("file").onchange = ({ target }) => {
      const files = [...target.files];
      this.#take(kind, [...kept.filter((file) => !namesake(file, files)), ...files]);
      target.value = "";
    };
    byId("file").click();
  }

  async takeSample(kind) {
    const fileOf = async (name) =>
      new File([await (await send(`static/page/${name}`)).blob()], `sample-${name}`);
    try {
      const files = await Promise.all([KINDS[kind].sample].flat().map(fileOf));
      files.forEach((file) => SAMPLES.add(file));
      this.#take(kind, files);
    } catch (error) {
      toast(error.message, 12);
    }
  }

  /** The file that a scenario is from. A link holds what a file gave, but not the file. */
  fileOf(scenario) {
    return this.#usedIn(scenario)?.files[0];
  }

  /** Review the file that the present scenario is from. */
  review() {
    const { kind, files } = this.#usedIn(this.#page.scenario());
    this.#enter();
    this.#begin({ kind, files });
    this.#read();
  }

  /** Give up any answer that is on its way. */
  cancel() {
    clearTimeout(this.#typing);
    this.#reading.abort();
  }

  #isOpen() {
    return document.body.dataset.view === "file";
  }

  #expectedKind() {
    if (this.#isOpen()) return this.#open.kind;
    const scenario = this.#page.scenario();
    const kind = get(scenario, "/page/file/kind");
    return Object.hasOwn(KINDS, kind) ? kind : subjectOf(scenario).file.kind;
  }

  #usedIn(scenario) {
    return this.#used.get(get(scenario, "/page/file/name"));
  }

  #enter() {
    if (!this.#isOpen()) this.#page.onReview();
    showView("file");
  }

  /** What was said of a file holds when a file of that name comes again. */
  #take(expected, given) {
    if (!given.length) return;
    const held = this.#isOpen() ? this.#open : this.#usedIn(this.#page.scenario());
    const isHeld = (file) => held && namesake(file, held.files);
    const files = given.every(isHeld)
      ? held.files.map((file) => namesake(file, given) ?? file)
      : given;
    const kind = files.length > 1 ? "issues" : expected;
    this.#enter();
    this.#begin(
      { kind, files },
      held?.kind === kind && files.some(isHeld) ? held.options : undefined,
    );
    this.#read({ isNew: true, held });
  }

  #begin({ kind, files }, options = undefined) {
    const open = { kind, files, name: listed(files.map(({ name }) => name)) };
    this.#open = { ...open, options: structuredClone(options ?? this.#optionsFor(open)) };
    fill(byId("file-title"), open.name);
    layOut(byId("file-cards"), KINDS[kind].cards);
    this.#options.show(this.#open.options, KINDS[kind].sections);
  }

  #optionsFor({ kind, name }) {
    const scenario = this.#page.scenario();
    const last = get(scenario, "/page/file");
    const isSame = last?.name === name && last.kind === kind && last.options;
    return isSame ? last.options : KINDS[kind].optionsFor(scenario);
  }

  #edited() {
    this.#wait();
    this.#typing = setTimeout(() => this.#read(), TYPING_PAUSE_MS);
  }

  #wait() {
    this.cancel();
    fadeResults(byId("file-view"));
    this.#show("working", paragraph("reason", "Reading the file…"));
  }

  /** A file that `isNew` may be of another kind, or the missing half of what was `held` before. */
  async #read({ isNew = false, held = /** @type {any} */ (undefined) } = {}) {
    this.#wait();
    const { signal } = (this.#reading = new AbortController());
    this.#options.clearErrors();
    try {
      const { files } = this.#open;
      const own = await this.#attempt(this.#open.kind, this.#options, signal);
      const attempt = isNew ? await this.#likeliest(own, signal) : own;
      const kind = KINDS[attempt.kind];
      const kept =
        files.length === 1 &&
        held?.kind === attempt.kind &&
        held.tables &&
        kind.companions?.(attempt, held);
      if (kept && kept.length) {
        this.#begin({ kind: attempt.kind, files: [...kept, ...files] }, held.options);
        return await this.#read();
      }
      if (attempt !== own) this.#begin({ kind: attempt.kind, files });
      this.#open.isDoubtful ||= attempt !== own || attempt.likelihood < SURELY;
      // The other kinds were tried with no options.
      if (attempt !== own && Object.keys(this.#options.values).length) return await this.#read();
      Object.assign(this.#open, { tables: tablesOf(attempt), lacking: kind.lacking?.(attempt) });
      if (attempt.problem) await this.#showRefusal(kind, attempt.problem, signal);
      else await this.#showReading(kind, attempt.result, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  /** Read the files as a `kind`. Returns the `result` or the `problem`, and the kind's `likelihood`. */
  async #attempt(kind, options, signal) {
    const outcome = await this.#outcome(KINDS[kind], options, signal);
    return { kind, ...outcome, likelihood: LIKELIHOODS[kind](outcome) };
  }

  async #outcome(kind, options, signal) {
    const { files } = this.#open;
    const faults = options.faults();
    if (faults.length) return { problem: new Problem(400, faults[0].detail, faults) };
    const empty = files.find(({ size }) => !size);
    const which = (file) => (files.length > 1 ? `The file “${file.name}”` : "The file");
    if (empty) return { problem: new Problem(400, `${which(empty)} is empty.`) };
    const body = files.length > 1 ? formOf(files) : files[0];
    const post = (query) => ask(`${kind.path}?${query}`, { method: "POST", body, signal });
    try {
      return { result: await kind.read(post, options) };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const starts = await Promise.allSettled(files.map((file) => file.slice(0, 1).arrayBuffer()));
      const gone = files.find((_, index) => starts[index].status === "rejected");
      signal.throwIfAborted();
      return { problem: gone ? new Problem(400, `${which(gone)} ${CHANGED}`) : error };
    }
  }

  /** This attempt, or one at another kind that fits the file better. */
  async #likeliest(own, signal) {
    let best = own;
    for (const kind of !own.problem || own.problem.status === 422 ? this.#otherKinds() : []) {
      if (best.likelihood === SURELY) break;
      const attempt = await this.#attempt(kind, new Form(document.createElement("form")), signal);
      if (attempt.likelihood > best.likelihood) best = attempt;
    }
    return best;
  }

  #otherKinds() {
    const others = Object.keys(KINDS).filter((key) => key !== this.#open.kind);
    return this.#open.files.length > 1 ? [] : others;
  }

  #otherReadings() {
    const readAs = (kind) => {
      this.#begin({ ...this.#open, kind });
      this.#read();
    };
    return this.#otherKinds().map((key) =>
      link(`Read it as ${KINDS[key].name}`, () => readAs(key)),
    );
  }

  async #showReading(kind, result, signal) {
    await this.#showCards(kind, result, signal);
    const open = this.#open;
    const notes = notesFrom(kind.warningsOf(result), kind.inWords);
    if (open.files.some((file) => SAMPLES.has(file))) notes.unshift(MADE_UP);
    if (open.files.length > 1 && open.isDoubtful) notes.push(ONE_AT_A_TIME);
    const use = (make) => {
      const options = structuredClone(this.#options.values);
      const { name } = open;
      const file = { name, kind: open.kind, summary: kind.summary(result), notes, options };
      this.#used.set(name, open);
      this.#page.onUse(make(this.#page.scenario(), result, file));
    };
    const buttons = kind
      .uses(result, this.#page.scenario())
      .map(([label, make], index) => button(label, () => use(make), { id: `use-${index}` }));
    const adding = this.#addingButton();
    this.#show(
      "current",
      kind.verdict(result),
      notes,
      open.lacking ? [adding, buttons] : [buttons, adding],
    );
  }

  async #showRefusal(kind, problem, signal) {
    this.#options.showErrors(problem.errors, kind.inWords);
    await this.#showCards(kind, kind.readingOf?.(problem) ?? problem.reading, signal);
    const { lacking, files, isDoubtful } = this.#open;
    const isOfColumns = problem.errors.some(({ pointer }) => pointer.includes("column"));
    this.#show(
      "stale",
      notice(lacking ? "info" : "fault", kind.refusal(problem)),
      files.length > 1 && isDoubtful && problem.status === 422 ? [ONE_AT_A_TIME] : [],
      [lacking && this.#addingButton()],
      isOfColumns,
    );
  }

  #addingButton() {
    const { kind, files, lacking } = this.#open;
    const add = () => this.choose(kind, files);
    return KINDS[kind].companions && button(`Add ${lacking || "a file"}`, add, { id: "add-file" });
  }

  async #showCards(kind, result, signal) {
    const readAgain = () => this.#read();
    const contents = result
      ? kind.contents(result, this.#options, readAgain, this.#open.files)
      : {};
    await Promise.all(kind.cards.map(({ id }) => showCard(id, contents[id], signal)));
  }

  #show(state, verdict, notes = [], buttons = [], mayBeOtherKind = state === "current") {
    byId("file-view").dataset.state = state;
    fill(byId("file-verdict"), verdict);
    fill(byId("file-notes"), notesView(notes));
    refill(
      byId("file-actions"),
      buttons,
      button("Choose another file", () => this.choose(), { id: "other-file" }),
      button("Go back", () => history.back(), { id: "leave-file" }),
      mayBeOtherKind && this.#open.isDoubtful && this.#otherReadings(),
    );
    if (state !== "working") byId("file-actions").firstElementChild.classList.add("primary");
  }
}

function formOf(files) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  return form;
}

/** A file may be dropped anywhere: a near miss would otherwise make the browser leave the page. */
function acceptDrops(take) {
  const withFiles = (handle) => (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    handle?.([...event.dataTransfer.files]);
  };
  addEventListener("dragover", withFiles());
  addEventListener("dragleave", withFiles());
  addEventListener("drop", withFiles(take));
}
