// Taking things away: files, the link and the curl command.

import { Problem, send } from "./api.js";
import { button, byId, el, toast } from "./dom.js";
import { currentKey } from "./key.js";

/** A button that saves a table. It is fetched, since a plain link could not carry the key. */
export function download(label, title, path, json) {
  return button(`${label} (CSV)`, async () => {
    try {
      const response = await send(`${path}${path.includes("?") ? "&" : "?"}headings=labels`, {
        json,
      });
      save(await response.blob(), `${title} - ${label}.csv`);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      toast(`Nothing was saved. ${error.message}`, 12);
    }
  });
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
