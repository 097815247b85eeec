// The first card: the answer in words, its figures, and what to know before acting on it.

import { byId, el, fill, paragraph, refill } from "./dom.js";
import { notesView } from "./notes.js";

/**
 * @param {object} summary
 * @param {string} summary.title
 * @param {boolean} summary.isMet whether the plan meets its target
 * @param {any[]} summary.headline
 * @param {Record<string, any>} summary.sentences what follows the headline, by class name
 * @param {any[][]} summary.figures each a label, the plan's value, and perhaps today's
 * @param {{code: string, message: string}[]} summary.notes
 */
export function showSummary({ title, isMet, headline, sentences, figures, notes }) {
  fill(byId("answer-title"), title);
  refill(
    byId("verdict"),
    paragraph("headline", headline),
    Object.entries(sentences).map(([name, words]) => words && paragraph(name, words)),
  );
  fill(
    byId("figures"),
    figures.map(([label, value, today]) =>
      el(
        "div",
        {},
        el("dt", {}, label),
        el("dd", {}, value),
        today && el("dd", { className: "own" }, `Today: ${today}`),
      ),
    ),
  );
  fill(byId("notes"), notesView(notes));
  byId("answer").classList.toggle("infeasible", !isMet);
  byId("answer").classList.remove("outdated");
  byId("answer").hidden = false;
}
