// The report: one or two pages to print or save, which need nothing else to be understood.

import { addressOf, leavesOutHistory } from "./address.js";
import { send } from "./api.js";
import { imageOf } from "./charts/plot.js";
import { bullets, byId, el, fill, paragraph } from "./dom.js";
import { save } from "./exports.js";
import { inputsOf } from "./form/inputs.js";
import { count } from "./format.js";
import { gravestFirst, matters } from "./notes.js";
import { get } from "./pointer.js";
import { exampleWarning } from "./subjects.js";

const MOST_CAVEATS = 6;

const ALWAYS_TRUE = "The figures are averages and chances. Any one month can be better or worse.";

export function clearReport() {
  fill(byId("report"));
  byId("open-report").disabled = true;
}

/** `content` is a summary, with its `sureness`, its `tables` and its `charts`. */
export async function writeReport(content, { title, scenario, subject }, signal) {
  const paper = byId("report");
  const charts = await Promise.all(content.charts.map((chart) => figureOf(chart, paper)));
  signal.throwIfAborted();
  const [author, currency] = ["author", "currency"].map((key) => get(scenario, `/page/${key}`));
  const date = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const byline = [date, author && `Prepared by ${author}`, currency && `Amounts in ${currency}`];
  const href = addressOf(scenario);
  const caveat = leavesOutHistory(scenario) && " (the file’s history is too long for this link)";
  const source = href && [" · ", el("a", { href }, "Open this plan in Sparewise"), caveat];
  const tables = content.tables.map(([heading, table]) => part(heading, table));
  const warning = exampleWarning(scenario);
  fill(
    paper,
    el(
      "header",
      {},
      el("h2", {}, title),
      paragraph("byline", byline.filter(Boolean).join(" · "), source),
    ),
    warning && paragraph("stamp", warning),
    part(
      content.title,
      paragraph("headline", content.headline),
      paragraph(
        "",
        Object.values(content.sentences).map((words) => words && [words, " "]),
      ),
    ),
    part("How sure this is", paragraph("", content.sureness)),
    tables[0],
    charts[0],
    tables.slice(1),
    charts.slice(1),
    part("Inputs, and where they came from", inputs(scenario, subject)),
    part("Caveats", bullets(caveats(content.notes))),
    el(
      "footer",
      {},
      ["Approved by", "Signature", "Date"].map((label) => el("span", {}, label)),
    ),
  );
  byId("open-report").disabled = false;
}

/** Save the report as one file, with its styles and its charts inside. */
export async function saveReport() {
  const title = byId("report").querySelector("h2").textContent;
  const styles = await (await send("static/page/styles/report.css")).text();
  const page = document.implementation.createHTMLDocument(title);
  page.documentElement.lang = "en";
  const viewport = el("meta", { name: "viewport", content: "width=device-width" });
  page.head.append(viewport, el("style", {}, styles));
  page.body.append(byId("report").cloneNode(true));
  // The mark at the start says that the text is UTF-8.
  const text = `\ufeff<!doctype html><html lang="en">${page.documentElement.getHTML()}</html>`;
  save(new Blob([text], { type: "text/html" }), `${title}.html`);
}

const part = (heading, ...children) => el("section", {}, el("h3", {}, heading), children);

async function figureOf({ title, caption, figure }, paper) {
  const image = el("img", { src: await imageOf(figure, paper), alt: `Chart: ${title}` });
  return part(title, paragraph("byline", caption), image);
}

function inputs(scenario, subject) {
  const all = inputsOf(subject.sections, scenario);
  const file = get(scenario, "/page/file");
  const headings = {
    file: file && `From ${file.name}: ${file.summary}`,
    typed: "Entered in the form",
    example: "From the example",
    default: "Assumed, since nothing was entered",
  };
  return Object.entries(headings).map(([origin, heading]) => {
    const own = all.filter((input) => input.origin === origin);
    const entries = own.map(({ field, text }) =>
      el("div", {}, el("dt", {}, field.name), el("dd", {}, text)),
    );
    const isSaid = own.length > 0 || (origin === "file" && file);
    return isSaid && [el("h4", {}, heading), el("dl", { className: "inputs" }, entries)];
  });
}

function caveats(notes) {
  const messages = gravestFirst(notes.filter(matters)).map(({ message }) => message);
  const rest = messages.length - MOST_CAVEATS;
  return [
    ...messages.slice(0, MOST_CAVEATS),
    ...(rest > 0 ? [`The planner’s page has ${count(rest, "more note")}.`] : []),
    ALWAYS_TRUE,
  ];
}
