// The worked examples. A scenario that began as one says so, until the reader starts their own.

import { ask } from "./api.js";
import { capitalized } from "./format.js";
import { get } from "./pointer.js";

const TITLES = {
  forklifts: "Forklifts in a warehouse",
  "bus-depot": "Bus depot",
  "bus-depot-ageing": "Bus depot, as the buses age",
  "haul-trucks": "Haul trucks that wear out",
  "pump-station": "Pump station that must last a year",
  "tram-depot": "Tram depot: a whole site",
  "pump-spares": "Pump spares: a storeroom",
  "paper-2013": "Repairs done elsewhere (2013 paper)",
  "paper-2017": "Spares that fail to start (2017 paper)",
};

/** The requests, by name. */
export const EXAMPLES = await ask("static/page/examples.json");

export const titleOf = (name) => TITLES[name] ?? capitalized(name.replaceAll("-", " "));

/** Their names, those from the papers last. */
export const NAMES = [...new Set([...Object.keys(TITLES), ...Object.keys(EXAMPLES)])]
  .filter((name) => name in EXAMPLES)
  .sort((one, other) => Number(one.startsWith("paper")) - Number(other.startsWith("paper")));

/** The name of the example that a plain request is, if it is one. */
export const nameOf = (request) =>
  NAMES.find((name) => JSON.stringify(EXAMPLES[name]) === JSON.stringify(request));

/** The name of the example that a scenario began as. */
export const exampleOf = (scenario) =>
  NAMES.find((name) => name === get(scenario, "/page/example"));
