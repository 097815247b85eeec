// Filling in the times from a work-order export, through /fit.

import { Problem, ask, send } from "./api.js";
import { button, byId, el, fill, notice } from "./dom.js";
import { FILE_OPTIONS, inFileWords } from "./form/file-options.js";
import { Form } from "./form/form.js";
import { fieldsOf } from "./form/names.js";
import { HOURS, count, duration, listed } from "./format.js";
import { get, remove, set } from "./pointer.js";
import { unitOf } from "./scenario.js";

export class Upload {
  #scenario;
  #onFit;
  #options;
  #file = null;
  #reading = new AbortController();

  /** `scenario` returns the present one. `onFit` is given a copy of it with the fitted times. */
  constructor(scenario, onFit) {
    this.#scenario = scenario;
    this.#onFit = onFit;
    const fields = el("div");
    this.#options = new Form(fields, [FILE_OPTIONS], { reword: inFileWords });
    fill(byId("fit-options"), fields, el("button", { type: "submit" }, "Read the file again"));
    byId("fit-options").onsubmit = (event) => {
      event.preventDefault();
      this.#read();
    };
    byId("choose-file").onclick = () => byId("file").click();
    byId("file").onchange = ({ target }) => {
      this.#take(target.files[0]);
      target.value = "";
    };
    byId("sample-file").onclick = () => sample().then((file) => this.#take(file), report);
    acceptDrops((file) => this.#take(file));
  }

  /** Forget the file, and any answer about it that is on its way. */
  reset() {
    this.#reading.abort();
    fill(byId("fit-report"));
    byId("fit-options").hidden = true;
  }

  #take(file) {
    if (!file) return;
    this.#file = file;
    this.#options.show({});
    byId("fit-options").hidden = false;
    byId("upload").scrollIntoView({ block: "nearest" });
    this.#read();
  }

  async #read() {
    this.#reading.abort();
    const { signal } = (this.#reading = new AbortController());
    this.#options.clearErrors();
    fill(byId("fit-report"), notice("info", `Reading ${this.#file.name}…`));
    try {
      const query = new URLSearchParams(this.#options.values.query);
      const fit = await ask(`fit?${query}`, { method: "POST", body: this.#file, signal });
      this.#onFit(withTimes(this.#scenario(), fit));
      fill(
        byId("fit-report"),
        summary(this.#file.name, fit),
        this.#otherFleet(fit),
        otherRates(this.#scenario()),
        cautions(fit),
      );
    } catch (error) {
      if (signal.aborted) return;
      report(error, `${this.#file.name} was not used. `);
      this.#options.showErrors(error.errors);
    }
  }

  /** The file may be of another fleet than the form's, so the form's size is offered, not assumed. */
  #otherFleet({ observation }) {
    const [machines, warm, cold] = ["machines", "spares/warm", "spares/cold"].map(
      (path) => get(this.#scenario(), `/fleet/${path}`) ?? 0,
    );
    if (!machines || machines === observation.machines) return null;
    const refit = () => {
      this.#options.show({
        query: { ...this.#options.values.query, machines, spares: warm + cold },
      });
      this.#read();
    };
    return notice(
      "warning",
      `These times are for ${count(observation.machines, "machine")}, but the form has ${machines}. `,
      "Correct the form, or ",
      button("read the file as the form’s fleet", refit, { className: "link" }),
      ".",
    );
  }
}

/** Each block keeps its unit, since its other rates are written in that. */
function withTimes(scenario, fit) {
  const copy = structuredClone(scenario);
  const rounded = (value) => Number(value.toPrecision(4));
  for (const block of ["failure", "repair"]) {
    const { mean_time, scv, distribution } = fit[block];
    const factor = HOURS[fit.time_unit] / HOURS[unitOf(copy, block)];
    const isPlain = distribution === "exponential";
    set(copy, `/fleet/${block}/mean_time`, rounded(mean_time * factor));
    set(copy, `/fleet/${block}/scv`, isPlain ? undefined : rounded(scv));
    set(copy, `/fleet/${block}/distribution`, isPlain ? undefined : distribution);
    remove(copy, `/fleet/${block}/rate`);
  }
  return copy;
}

function summary(name, fit) {
  const time = (block) => {
    const { low, high } = fit.estimates[block].mean_time_interval;
    const [mean, from, to] = [fit[block].mean_time, low, high].map((each) =>
      duration(each, fit.time_unit),
    );
    return [el("strong", {}, mean), ` (95% sure: ${from} to ${to})`];
  };
  return notice(
    "info",
    `From ${name}, using ${fit.rows.used.toLocaleString("en")} of ${count(fit.rows.read, "row")}: `,
    ["a machine fails about every ", time("failure"), " and takes ", time("repair"), " to mend."],
  );
}

/** A rate such as the pace while short is not a multiple of the usual one, so it stays as it was. */
function otherRates(scenario) {
  const isKept = ([path, { pointer }]) =>
    /^(failure|repair)\.(\w+_rate|rates_by_shortage|extra\.0\.rate)$/.test(path) &&
    get(scenario, pointer) !== undefined;
  const names = [...fieldsOf(scenario)].filter(isKept).map(([, { name }]) => `“${name}”`);
  return (
    names.length > 0 &&
    notice("warning", `The file does not tell ${listed(names)}. Check what the form has.`)
  );
}

function cautions({ rows, warnings }) {
  const skipped = rows.skipped_by_reason.map(
    (each) =>
      `${count(each.count, "row")} skipped (first at line ${listed(each.first_lines.map(String))}). ${each.message}`,
  );
  return [...skipped, ...warnings.map((each) => each.message)].map((each) =>
    notice("warning", inFileWords(each)),
  );
}

function report(error, opening = "") {
  if (!(error instanceof Problem)) throw error;
  fill(byId("fit-report"), notice("fault", opening, inFileWords(error.message)));
}

async function sample() {
  return new File([await (await send("static/page/work-orders.csv")).blob()], "work-orders.csv");
}

/** A file may be dropped anywhere: a near miss would otherwise make the browser leave the page. */
function acceptDrops(take) {
  const mark = (isOver) => byId("drop").classList.toggle("over", isOver);
  const withFiles = (handle) => (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    mark(event.type === "dragover");
    handle?.(event.dataTransfer.files[0]);
  };
  addEventListener("dragover", withFiles());
  addEventListener("dragleave", withFiles());
  addEventListener("drop", withFiles(take));
}
