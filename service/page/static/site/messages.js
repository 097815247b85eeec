// The service's warnings and errors about a site, in the form's words.

import { number, repairmen } from "../format.js";
import { OF_ANY_PLAN, say } from "../messages.js";
import { fieldsOf } from "./scenario.js";

/** @type {import("../messages.js").Sentences} */
const SENTENCES = {
  ...OF_ANY_PLAN,
  invalid: (_, { path }) => path === "search" && "Tick at least one thing for the plan to decide.",
  rough_approximation:
    "The formulas are rough for this site, and the downtime can be off by a tenth or more. Choose simulation under “Method”.",
  overloaded_crew: ({ crew, work, capacity }) =>
    `${crew} has work for ${repairmen(work)} round the clock, but has only ${number(capacity)} over the week. No spares can make up for that. Add repairmen or hours, or check the units of the times.`,
  infeasible: "“What causes the downtime” shows which parts and crews are in the way.",
  counts_idle_spares:
    "This target counts idle spare machines as in working order, so the plan may buy them just to raise it. Choose the target about machines running.",
  nothing_to_gain:
    "There is no target and downtime has no price, so the cheapest plan buys nothing. Give either, or pick a plan on the curve.",
  not_checked:
    "No simulation has checked this plan, so it may miss a target that it seems to meet.",
};

export function inWords(message, scenario) {
  const fields = fieldsOf(scenario);
  const labelOf = (name) =>
    fields.find(({ pointer }) => pointer.endsWith(`/${name.replaceAll(".", "/")}`))?.label;
  return say(message, SENTENCES, labelOf);
}
