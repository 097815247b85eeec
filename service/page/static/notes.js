// Notes on an answer. The one or two that could change the decision are shown, the rest folded.

import { bullets, folded, notice } from "./dom.js";
import { applies } from "./form/fields.js";
import { count } from "./format.js";
import { get, listAt, pathOf } from "./pointer.js";

const MOST_SHOWN = 2;

/** The codes that matter most, the gravest first. "doubt" is the page's own. */
const GRAVE = [
  "doubt",
  "slow_repair",
  "always_down",
  "infeasible",
  "overloaded_crew",
  "low_assurance",
  "at_search_edge",
  "assets_come_and_go",
  "assets_differ",
  "unknown_work_types",
  "repair_includes_waiting",
];

/** Those that the page allows for or says in its own way. They are folded, but a report has them. */
const CAVEATS = ["dates_without_times", "machines_assumed", "orders_merged", "too_little_data"];

/** Those that change no decision. */
const SLIGHT = [
  "all_machines_required",
  "columns_ignored",
  "frontier_thinned",
  "infinite",
  "no_effect",
  "not_seen",
  "not_stored",
  "rarely_seen",
  "shelf_order_assumed",
  "too_large",
  "undefined",
];

/** A code that is in no list comes after the grave ones, so that a new warning is not missed. */
const UNLISTED = "";
const ORDER = [...GRAVE, UNLISTED, ...CAVEATS, ...SLIGHT];
const rank = ({ code }) => ORDER.indexOf(ORDER.includes(code) ? code : UNLISTED);

export const matters = ({ code }) => !SLIGHT.includes(code);

/** @param {{code: string, message: string}[]} notes */
export const gravestFirst = (notes) => notes.toSorted((one, other) => rank(one) - rank(other));

/** Query each value, typed in its field or in a sweep, that was probably not meant. */
export const doubtsOf = (fields, scenario) =>
  fields.flatMap((field) => {
    const { pointer, name, doubt } = field;
    if (!doubt) return [];
    const swept = listAt(scenario, "/sweep").filter((axis) => axis?.parameter === pathOf(pointer));
    const values = swept.flatMap((axis) => axis.values);
    if (applies(field, scenario)) values.push(get(scenario, pointer));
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
  const shown = sorted.filter((note) => rank(note) <= GRAVE.length).slice(0, MOST_SHOWN);
  const rest = sorted.slice(shown.length).map(({ message }) => message);
  const title = count(rest.length, shown.length ? "more note" : "note");
  return [
    shown.map(({ message }) => notice("warning", message)),
    rest.length > 0 && folded(title, bullets(rest)),
  ];
}
