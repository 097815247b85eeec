// Taking things away: files, the link and the curl command.

import { button, byId, el, toast } from "./dom.js";
import { currentKey } from "./key.js";

const FORMULA = /^\s*[=+\-@]|^[\t\r\n]/;
/** Part numbers that would lose their zeros or digits, or turn into dates. */
const CHANGED_BY_SPREADSHEETS = /^\s*(0\d+|\d{12,}|\d+([-/.,:]\d+)+|[\d.]+e[-+]?\d+)\s*$/i;
const FIGURE = /^-?[\d,]+(\.\d+)?(e[-+]\d+)?%?$/;

/**
 * A button that saves a table as the screen would show it, however long it is.
 * @param {() => any[][]} rows The first cell of each names it
 */
export function download(label, title, headings, rows) {
  return button(`${label} (CSV)`, () => {
    const lines = [headings, ...rows()].map((cells) => `${cells.map(cellOf).join(",")}\r\n`);
    // The mark at the start tells Excel that the text is UTF-8.
    save(new Blob(["\ufeff", ...lines], { type: "text/csv" }), `${title} - ${label}.csv`);
  });
}

/** A figure loses its grouping, which other languages would take for decimals. Text stays text. */
function cellOf(content, column) {
  if (typeof content === "number") return String(content);
  const text = el("span", {}, content).textContent;
  if (column > 0 && FIGURE.test(text)) return text.replaceAll(",", "");
  if (text === "–") return "";
  const safe = FORMULA.test(text) || CHANGED_BY_SPREADSHEETS.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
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
