// Just after a start, the service is still compiling its solvers. This says which, until it is done.

import { ask } from "./api.js";
import { byId, el, fill, notice } from "./dom.js";
import { listed } from "./format.js";

const PAUSE_MS = 1000;

/** What a solver is for, by the first word of its route. Any other is about one fleet. */
const PURPOSES = { site: "sites", storeroom: "storerooms", fit: "work orders" };

export async function showCompiling() {
  const place = el("div", { id: "compiling", role: "status" });
  byId("top").after(place);
  for (;;) {
    const { compiling = [] } = await ask("healthz").catch(() => ({}));
    if (!compiling.length) return place.remove();
    const purposes = new Set(
      compiling.map((route) => PURPOSES[route.split("_")[0]] ?? "one fleet"),
    );
    const text =
      `Sparewise has just started, and is still compiling its solvers for ${listed([...purposes])}. ` +
      "You can go on, but their answers are slower until it is done.";
    // Only when it changes, since a screen reader speaks it.
    if (place.textContent !== text) fill(place, notice("info", text));
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  }
}
