// Taking things away: CSV files, the link and the curl command.

import { Problem, send } from "./api.js";
import { button, byId, el, toast } from "./dom.js";
import { currentKey } from "./key.js";

/** A button that saves a table. It is fetched, since a plain link could not carry the key. */
export function download(label, filename, path, json) {
  return button(`${label} (CSV)`, async () => {
    try {
      const href = URL.createObjectURL(await (await send(path, { json })).blob());
      el("a", { href, download: filename }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      toast(`Nothing was saved. ${error.message}`, 12);
    }
  });
}

/** The command for a POSIX shell. It names the key by a variable, so that it is safe to share. */
export function curl(request) {
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  return [
    `curl ${quoted(new URL("optimize", location.href).href)}`,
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
