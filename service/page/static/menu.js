// The menu of worked examples.

import { ask } from "./api.js";
import { byId, fill } from "./dom.js";

const FIRST = "bus-depot";
const TITLES = {
  "bus-depot": "Bus depot",
  "bus-depot-ageing": "Bus depot, as the buses age",
  "haul-trucks": "Haul trucks that wear out",
  "pump-station": "Pump station with a mission",
  "paper-2013": "Balking and reneging (2013 paper)",
  "paper-2017": "Switching failures (2017 paper)",
};

/** Fill the menu. Returns the `first` example, and `mark` to show which one a scenario is. */
export async function openMenu(onChoose) {
  const examples = await ask("static/page/examples.json");
  const names = [...new Set([...Object.keys(TITLES), ...Object.keys(examples)])].filter(
    (name) => name in examples,
  );
  const own = Object.assign(new Option("Your own scenario", ""), { disabled: true });
  const menu = fill(
    byId("examples"),
    names.map((name) => new Option(TITLES[name] ?? name, name)),
    own,
  );
  menu.onchange = () => onChoose(structuredClone(examples[menu.value]));
  return {
    first: () => structuredClone(examples[FIRST]),
    mark(scenario) {
      const text = JSON.stringify(scenario);
      menu.value = names.find((name) => JSON.stringify(examples[name]) === text) ?? "";
    },
  };
}
