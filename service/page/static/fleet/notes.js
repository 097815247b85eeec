// What to know before acting on a fleet's answer.

import { count, exact } from "../format.js";
import { doubt, doubtsOf, fileNotesOf, notesFrom } from "../notes.js";
import { passedOver } from "../origins.js";
import { historyNotes } from "./history.js";
import { inWords } from "./messages.js";
import { fieldsOf } from "./scenario.js";

export function notesOf({ scenario, warnings, overload, isPicked, todayNotes }) {
  // A pick is judged as a search of itself alone, and an overload is said in the headline.
  const applies = ({ code }) =>
    !((isPicked || overload) && code === "infeasible") &&
    !(overload && code === "all_machines_required");
  return [
    ...doubtsOf([...fieldsOf(scenario).values()], scenario),
    ...otherFleet(scenario),
    ...historyNotes(scenario),
    ...notesFrom(warnings.filter(applies), (warning) => inWords(warning, scenario)),
    ...todayNotes,
    ...fileNotesOf(scenario),
  ];
}

function otherFleet(scenario) {
  const [covered, planned] = [passedOver(scenario, "/fleet/machines"), scenario.fleet.machines];
  if (!covered || covered === planned) return [];
  const message =
    `The times are from a file of ${count(covered, "machine")}, and the plan is for ${exact(planned)}. ` +
    `If the file holds the breakdowns of all ${exact(planned)}, review it and say so.`;
  return [doubt(message)];
}
