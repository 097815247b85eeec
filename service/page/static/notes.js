// Notes on an answer. The one or two that could change the decision are shown, the rest folded.

import { bullets, folded, notice } from "./dom.js";
import { count } from "./format.js";
import { get, listAt, pathOf } from "./pointer.js";

const MOST_SHOWN = 2;

/** The codes that matter most, the gravest first. "doubt" is the page's own. */
const GRAVE = [
  "doubt",
  "slow_repair",
  "always_down",
  "infeasible",
  "low_assurance",
  "at_search_edge",
  "assets_come_and_go",
  "assets_differ",
];

/** Those that change no decision, or that the page says in its own way. */
const SLIGHT = new Set([
  "all_machines_required",
  "columns_guessed",
  "columns_ignored",
  "infinite",
  "no_effect",
  "not_stored",
  "too_large",
  "undefined",
]);

/** A code that is in neither list comes between them, so that a new warning is not missed. */
function rank({ code }) {
  if (GRAVE.includes(code)) return GRAVE.indexOf(code);
  return GRAVE.length + Number(SLIGHT.has(code));
}

export const matters = ({ code }) => !SLIGHT.has(code);

/** @param {{code: string, message: string}[]} notes */
export const gravestFirst = (notes) => notes.toSorted((one, other) => rank(one) - rank(other));

/** Query each value, typed in its field or in a sweep, that was probably not meant. */
export const doubtsOf = (fields, scenario) =>
  fields.flatMap(({ pointer, name, doubt, shown }) => {
    if (!doubt || !(shown?.(scenario) ?? true)) return [];
    const swept = listAt(scenario, "/sweep").filter((axis) => axis?.parameter === pathOf(pointer));
    const values = [get(scenario, pointer), ...swept.flatMap((axis) => axis.values)];
    const query = values.map((value) => doubt(value, scenario)).find(Boolean);
    return query ? [{ code: "doubt", message: `“${name}”: ${query}` }] : [];
  });

/** The notes on a file go wherever its numbers go. */
export const fileNotesOf = (scenario) =>
  listAt(scenario, "/page/file/notes").map((note) => ({
    code: String(note?.code),
    message: `About the file: ${note?.message}`,
  }));

export function notesView(notes) {
  const sorted = gravestFirst(notes);
  const shown = sorted.filter(matters).slice(0, MOST_SHOWN);
  const rest = sorted.slice(shown.length).map(({ message }) => message);
  const title = count(rest.length, shown.length ? "more note" : "note");
  return [
    shown.map(({ message }) => notice("warning", message)),
    rest.length > 0 && folded(title, bullets(rest)),
  ];
}
