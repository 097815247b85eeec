// Taking a file in: it is read, shown for review, and enters a plan only when the reader says so.
//
// A `kind` of file, work orders or a parts list, says how to ask the API and what to show.

import { Problem, ask, send } from "../api.js";
import { layOut, showCard } from "../card.js";
import { button, byId, fill, notice, paragraph, refill, toast } from "../dom.js";
import { Form } from "../form/form.js";
import { notesView } from "../notes.js";
import { get, has } from "../pointer.js";
import { fadeResults, showView } from "../status.js";
import { ORDERS } from "./orders.js";
import { PARTS } from "./parts.js";

const KINDS = { orders: ORDERS, parts: PARTS };
const TYPING_PAUSE_MS = 700;
const MADE_UP = { code: "doubt", message: "This is a sample. Its numbers are made up, not yours." };

export class Upload {
  #scenario;
  #onUse;
  #options = new Form(byId("file-options"), () => this.#edited());
  /** @type {any} */
  #kind;
  /** @type {any} */
  #file;
  #notes = [];
  #reading = new AbortController();
  #typing;

  /** `scenario` returns the present one. `onUse` is given the one that follows from a file. */
  constructor(scenario, onUse) {
    this.#scenario = scenario;
    this.#onUse = onUse;
    byId("file-options").onsubmit = (event) => event.preventDefault();
    acceptDrops((file) => {
      const isOpen = document.body.dataset.view === "file";
      this.#take(isOpen ? this.#kind : has(scenario(), "/site") ? PARTS : ORDERS, file);
    });
  }

  /** Let the reader choose a file of a kind. */
  choose(kind) {
    byId("file").onchange = ({ target }) => {
      this.#take(KINDS[kind], target.files[0]);
      target.value = "";
    };
    byId("file").click();
  }

  async takeSample(kind) {
    const name = KINDS[kind].sample;
    try {
      const content = await (await send(`static/page/${name}`)).blob();
      this.#take(KINDS[kind], new File([content], `sample-${name}`), [MADE_UP]);
    } catch (error) {
      toast(error.message, 12);
    }
  }

  /** A link holds what a file gave, but not the file. */
  canReview(scenario) {
    return Boolean(this.#file) && this.#file.name === get(scenario, "/page/file/name");
  }

  review() {
    showView("file");
    this.#read();
  }

  /** Give up any answer that is on its way. */
  cancel() {
    clearTimeout(this.#typing);
    this.#reading.abort();
  }

  #take(kind, file, notes = []) {
    if (!file) return;
    this.#kind = kind;
    this.#file = file;
    this.#notes = notes;
    fill(byId("file-title"), file.name);
    layOut(byId("file-cards"), kind.cards);
    this.#options.show(kind.optionsFor(this.#scenario()), kind.sections);
    this.review();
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

  async #read() {
    this.#wait();
    const { signal } = (this.#reading = new AbortController());
    const [kind, options] = [this.#kind, this.#options];
    options.clearErrors();
    try {
      const faults = options.faults();
      if (faults.length) throw new Problem(422, faults[0].detail, faults);
      const post = (query) =>
        ask(`${kind.path}?${query}`, { method: "POST", body: this.#file, signal });
      const result = await kind.read(post, options);
      await this.#showCards(result, signal);
      const notes = [...this.#notes, ...kind.notesOf(result)];
      const use = async (make) => {
        try {
          const file = { name: this.#file.name, summary: kind.summary(result), notes };
          await this.#onUse(await make(this.#scenario(), result, file, options.values));
        } catch (error) {
          if (!(error instanceof Problem)) throw error;
          toast(kind.inWords(error.message), 12);
        }
      };
      const buttons = kind
        .uses(result)
        .map(([label, make], index) =>
          button(label, () => use(make), { className: index ? "" : "primary", id: `use-${index}` }),
        );
      this.#show("current", kind.verdict(result), notes, buttons);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) throw error;
      options.showErrors(error.errors, kind.inWords);
      await this.#showCards(error.reading, signal).catch(
        (late) => signal.aborted || Promise.reject(late),
      );
      if (!signal.aborted) this.#show("stale", notice("fault", kind.refusal(error)));
    }
  }

  async #showCards(result, signal) {
    const contents = result ? this.#kind.contents(result, this.#options, () => this.#read()) : {};
    await Promise.all(this.#kind.cards.map(({ id }) => showCard(id, contents[id], signal)));
  }

  #show(state, verdict, notes = [], buttons = []) {
    byId("file-view").dataset.state = state;
    fill(byId("file-verdict"), verdict);
    fill(byId("file-notes"), notesView(notes));
    const leave = () => {
      this.cancel();
      showView("plan");
    };
    refill(byId("file-actions"), buttons, button("Go back", leave, { id: "leave-file" }));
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
