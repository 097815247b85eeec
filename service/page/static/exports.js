// Taking things away: files, the link and the curl command.

import { button, byId, el, toast } from "./dom.js";
import { currentKey } from "./key.js";

const FORMULA = /^\s*[=+\-@]|^[\t\r\n]/;
/** A spreadsheet that splits on semicolons or tabs heeds only the quotes of the first cell. */
const FORMULA_WITHIN = /(?<=[;\t\r\n])(?=[ "]*[-=+@])/g;
/** Part numbers that would lose their zeros or digits, or turn into dates. */
const CHANGED_BY_SPREADSHEETS = /^\s*(0\d+|\d{12,}|\d+([-/.,:]\d+)+|[\d.]+e[-+]?\d+)\s*$/i;
const FIGURE = /^-?[\d,]+(\.\d+)?(e[-+]\d+)?%?$/;

export const isChangedBySpreadsheets = (text) => CHANGED_BY_SPREADSHEETS.test(text);

/**
 * A button that saves a table as the screen would show it, however long it is. The first `texts`
 * cells of a row name it. A file that `isForImport` is for a program, and not for a spreadsheet.
 * @param {string[] | (() => string[])} headings
 * @param {() => any[][]} rows
 */
export function download(label, title, headings, rows, { texts = 1, isForImport = false } = {}) {
  const lineOf = (cells) =>
    `${cells.map((cell, column) => cellOf(cell, column, column < texts, isForImport)).join(",")}\r\n`;
  return button(`${label} (CSV)`, () => {
    const lines = [typeof headings === "function" ? headings() : headings, ...rows()].map(lineOf);
    // The mark at the start tells Excel that the text is UTF-8.
    save(new Blob(["\ufeff", ...lines], { type: "text/csv" }), `${title} - ${label}.csv`);
  });
}

/** A figure loses its grouping, which other languages would take for decimals. Text stays text. */
function cellOf(content, column, isName, isForImport) {
  if (typeof content === "number") return String(content);
  const text = typeof content === "string" ? content : el("span", {}, content).textContent;
  if (!isName && FIGURE.test(text)) return text.replaceAll(",", "");
  if (text === "–") return "";
  const isAtRisk = FORMULA.test(text) || (!isForImport && isChangedBySpreadsheets(text));
  const safe = (isAtRisk ? "'" : "") + (column ? text.replace(FORMULA_WITHIN, "'") : text);
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Hand the browser a file to keep. It replaces whatever a file's name may not hold. */
export function save(blob, filename) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The command for a POSIX shell. It names the key by a variable, so that it is safe to share. */
export function curl(path, request) {
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  return [
    `curl ${quoted(new URL(path, location.href).href)}`,
    "-H 'Content-Type: application/json'",
    ...(currentKey() ? ['-H "Authorization: Bearer $SPAREWISE_API_KEY"'] : []),
    `-d ${quoted(JSON.stringify(request))}`,
  ].join(" \\\n  ");
}

/** Copy text, or show it: browsers give no clipboard to a page that came over plain HTTP. */
export async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    toast(`${what} is copied.`);
  } catch {
    const area = byId("copy-dialog").querySelector("textarea");
    area.value = text;
    byId("copy-dialog").showModal();
    area.select();
  }
}
