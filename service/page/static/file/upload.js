// Taking a file in: it is read, shown for review, and enters a plan only when the reader says so.
//
// A `kind` of file, such as work orders, says how to ask the API and what to show.

import { Problem, ask, send } from "../api.js";
import { layOut, showCard } from "../card.js";
import { button, byId, fill, notice, paragraph, refill, toast } from "../dom.js";
import { Form } from "../form/form.js";
import { doubt, notesFrom, notesView } from "../notes.js";
import { get } from "../pointer.js";
import { fadeResults, showView } from "../status.js";
import { subjectOf } from "../subjects.js";
import { ORDERS } from "./orders.js";
import { PARTS } from "./parts.js";

const KINDS = { orders: ORDERS, parts: PARTS };
const TYPING_PAUSE_MS = 700;
const MADE_UP = doubt("This is a sample. Its numbers are made up, not yours.");
const CHANGED = "The file has changed or moved since it was chosen. Choose it again.";

export class Upload {
  #page;
  #options = new Form(byId("file-options"), () => this.#edited());
  /** @type {any} the `file` under review, the key of its `kind`, and the `notes` that go with it */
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
    acceptDrops((file) => this.#take(this.#expectedKind(), file));
  }

  /** Let the reader choose a file of a kind. */
  choose(kind = this.#expectedKind()) {
    byId("file").onchange = ({ target }) => {
      this.#take(kind, target.files[0]);
      target.value = "";
    };
    byId("file").click();
  }

  async takeSample(kind) {
    const name = KINDS[kind].sample;
    try {
      const content = await (await send(`static/page/${name}`)).blob();
      this.#take(kind, new File([content], `sample-${name}`), [MADE_UP]);
    } catch (error) {
      toast(error.message, 12);
    }
  }

  /** The file that a scenario is from. A link holds what a file gave, but not the file. */
  fileOf(scenario) {
    return this.#used.get(get(scenario, "/page/file/name"))?.file;
  }

  /** Review the file that the present scenario is from. */
  review() {
    const { kind, file, notes } = this.#used.get(get(this.#page.scenario(), "/page/file/name"));
    this.#take(kind, file, notes);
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

  #take(kind, file, notes = []) {
    if (!file) return;
    const isAgain =
      this.#isOpen() && this.#open.file.name === file.name && this.#open.kind === kind;
    if (!this.#isOpen()) this.#page.onReview();
    showView("file");
    this.#begin({ kind, file, notes }, isAgain ? this.#options.values : undefined);
    this.#read({ mayBeOtherKind: true });
  }

  /** What was said of a file holds when a file of that name comes again. */
  #begin(open, options = this.#optionsFor(open)) {
    this.#open = open;
    fill(byId("file-title"), open.file.name);
    layOut(byId("file-cards"), KINDS[open.kind].cards);
    this.#options.show(options, KINDS[open.kind].sections);
  }

  #optionsFor({ kind, file }) {
    const scenario = this.#page.scenario();
    const last = get(scenario, "/page/file");
    const isSame = last?.name === file.name && last.kind === kind && last.options;
    return structuredClone(isSame ? last.options : KINDS[kind].optionsFor(scenario));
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

  async #read({ mayBeOtherKind = false } = {}) {
    this.#wait();
    const { signal } = (this.#reading = new AbortController());
    const kind = KINDS[this.#open.kind];
    this.#options.clearErrors();
    try {
      const { result, problem } = await this.#attempt(kind, this.#options, signal);
      const isDoubtful = problem ? problem.status === 422 : !kind.isLikely(result);
      const other = mayBeOtherKind && isDoubtful && (await this.#likelyKind(signal));
      if (other) await this.#readAs(other);
      else if (problem) await this.#showRefusal(kind, problem, signal);
      else await this.#showReading(kind, result, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  /** Returns the `result` of reading the file as a kind, or the `problem`. */
  async #attempt(kind, options, signal) {
    const { file } = this.#open;
    const faults = options.faults();
    if (faults.length) return { problem: new Problem(400, faults[0].detail, faults) };
    if (!file.size) return { problem: new Problem(400, "The file is empty.") };
    const post = (query) => ask(`${kind.path}?${query}`, { method: "POST", body: file, signal });
    try {
      return { result: await kind.read(post, options) };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const isGone = await file
        .slice(0, 1)
        .arrayBuffer()
        .then(
          () => false,
          () => true,
        );
      signal.throwIfAborted();
      return { problem: isGone ? new Problem(400, CHANGED) : error };
    }
  }

  /** The other kind of file that this one plainly is, if any. */
  async #likelyKind(signal) {
    for (const key of this.#otherKinds()) {
      const unseen = new Form(document.createElement("form"));
      const { result } = await this.#attempt(KINDS[key], unseen, signal);
      if (result && KINDS[key].isLikely(result)) return key;
    }
  }

  #otherKinds() {
    return Object.keys(KINDS).filter((key) => key !== this.#open.kind);
  }

  #otherReadings() {
    return this.#otherKinds().map((key) =>
      button(`Read it as ${KINDS[key].name}`, () => this.#readAs(key)),
    );
  }

  #readAs(kind) {
    this.#begin({ ...this.#open, kind });
    return this.#read();
  }

  async #showReading(kind, result, signal) {
    await this.#showCards(kind, result, signal);
    const open = this.#open;
    const notes = [...open.notes, ...notesFrom(kind.warningsOf(result), kind.inWords)];
    const use = (make) => {
      const options = structuredClone(this.#options.values);
      const { name } = open.file;
      const file = { name, kind: open.kind, summary: kind.summary(result), notes, options };
      this.#used.set(name, open);
      this.#page.onUse(make(this.#page.scenario(), result, file));
    };
    const buttons = kind
      .uses(result, this.#page.scenario())
      .map(([label, make], index) =>
        button(label, () => use(make), { className: index ? "" : "primary", id: `use-${index}` }),
      );
    this.#show("current", kind.verdict(result), notes, [
      buttons,
      !kind.isLikely(result) && this.#otherReadings(),
    ]);
  }

  async #showRefusal(kind, problem, signal) {
    this.#options.showErrors(problem.errors, kind.inWords);
    await this.#showCards(kind, problem.reading, signal);
    const isOfColumns = problem.errors.some(({ pointer }) => pointer.includes("column"));
    this.#show(
      "stale",
      notice("fault", kind.refusal(problem)),
      [],
      [isOfColumns && this.#otherReadings()],
    );
  }

  async #showCards(kind, result, signal) {
    const contents = result ? kind.contents(result, this.#options, () => this.#read()) : {};
    await Promise.all(kind.cards.map(({ id }) => showCard(id, contents[id], signal)));
  }

  #show(state, verdict, notes = [], buttons = []) {
    byId("file-view").dataset.state = state;
    fill(byId("file-verdict"), verdict);
    fill(byId("file-notes"), notesView(notes));
    const className = state === "stale" ? "primary" : "";
    refill(
      byId("file-actions"),
      buttons,
      button("Choose another file", () => this.choose(), { id: "other-file", className }),
      button("Go back", () => history.back(), { id: "leave-file" }),
    );
  }
}

/** A file may be dropped anywhere: a near miss would otherwise make the browser leave the page. */
function acceptDrops(take) {
  const withFiles = (handle) => (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    handle?.(event.dataTransfer.files[0]);
  };
  addEventListener("dragover", withFiles());
  addEventListener("dragleave", withFiles());
  addEventListener("drop", withFiles(take));
}
