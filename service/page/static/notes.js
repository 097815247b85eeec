// Notes on an answer. Those that could change the decision are shown, and the rest are folded.

import { bullets, folded, notice } from "./dom.js";
import { applies, doubtAbout } from "./form/fields.js";
import { count } from "./format.js";
import { get, listAt, pathOf } from "./pointer.js";

/** @typedef {{code: string, severity: string, message: string, isRead?: boolean}} Note */

/** The service's, from the most serious to the least. */
const SEVERITIES = ["serious", "caution", "note"];

/** With the serious ones, which are all shown. */
const MOST_CAUTIONS_SHOWN = 2;

/** @param {Note} note */
export const matters = ({ severity }) => severity !== "note";

/** @param {Note[]} notes */
export const gravestFirst = (notes) =>
  notes.toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));

/** The page's own query. */
export const doubt = (message) => ({ code: "doubt", severity: "serious", message });

/**
 * The service's warnings as notes, each said once.
 * @returns {Note[]}
 */
export function notesFrom(warnings, inWords) {
  const notes = warnings.map((each) => ({
    code: each.code,
    severity: each.severity,
    message: inWords(each),
  }));
  return [...new Map(notes.map((note) => [note.message, note])).values()];
}

/** Query each value, typed in its field or in a sweep, that was probably not meant. */
export const doubtsOf = (fields, scenario) =>
  fields.flatMap((field) => {
    const { pointer, name } = field;
    if (!field.doubt) return [];
    const swept = listAt(scenario, "/sweep").filter((axis) => axis?.parameter === pathOf(pointer));
    const values = swept.flatMap((axis) => axis.values);
    if (applies(field, scenario)) values.push(get(scenario, pointer));
    const query = values.map((value) => doubtAbout(field, value, scenario)).find(Boolean);
    return query ? [doubt(`“${name}”: ${query}`)] : [];
  });

/**
 * The notes on a file go wherever its numbers go. Older links hold them with no severity.
 * @returns {Note[]}
 */
export const fileNotesOf = (scenario) =>
  listAt(scenario, "/page/file/notes").map((note) => ({
    code: String(note?.code),
    severity: note?.severity ?? (note?.code === "doubt" ? "serious" : "caution"),
    message: `About the file: ${note?.message}`,
    isRead: Boolean(note?.severity),
  }));

/**
 * A caution that was read in a file's review is not shown again.
 * @param {Note[]} notes
 */
export function notesView(notes) {
  const sorted = gravestFirst(notes);
  const shown = sorted
    .filter(({ severity, isRead }) => severity === "serious" || (severity === "caution" && !isRead))
    .filter(({ severity }, index) => severity === "serious" || index < MOST_CAUTIONS_SHOWN);
  const rest = sorted.filter((note) => !shown.includes(note)).map(({ message }) => message);
  const title = count(rest.length, shown.length ? "more note" : "note");
  return [
    shown.map(({ message }) => notice("warning", message)),
    rest.length > 0 && folded(title, bullets(rest)),
  ];
}
