// What to know before acting on a fleet's answer.

import { count, exact } from "../format.js";
import { doubtsOf, fileNotesOf } from "../notes.js";
import { get } from "../pointer.js";
import { inWords } from "./messages.js";
import { fieldsOf } from "./scenario.js";

export function notesOf({ scenario, warnings, overload, isPicked }) {
  // A pick is judged as a search of itself alone, and an overload leaves the stock unnamed.
  const applies = ({ code }) =>
    !(isPicked && code === "infeasible") && !(overload && code === "all_machines_required");
  return [
    ...doubtsOf([...fieldsOf(scenario).values()], scenario),
    ...otherFleet(scenario),
    ...warnings
      .filter(applies)
      .map(({ code, message }) => ({ code, message: inWords(message, scenario) })),
    ...fileNotesOf(scenario),
  ];
}

function otherFleet(scenario) {
  const [covered, planned] = ["/page/file/fleet", "/fleet"].map((at) =>
    get(scenario, `${at}/machines`),
  );
  if (!covered || covered === planned) return [];
  const message =
    `The times are from a file of ${count(covered, "machine")}, and the plan is for ${exact(planned)}. ` +
    `If the file holds the breakdowns of all ${exact(planned)}, review it and say so.`;
  return [{ code: "doubt", message }];
}
