// The API's messages about a fleet, in the form's words and with chances as percentages.

import { API_NAME, DESIGN, reworded } from "../form/messages.js";
import { allBut, count, percentage, repairmen } from "../format.js";
import { fieldsOf } from "./scenario.js";

/** Names that no one control stands for. */
const PLAIN_NAMES = {
  cold_spares: "spares",
  warm_spares: "warm spares",
  extra_from_failed: "the threshold for extra help",
  common_cause: "an outside shock",
  min_reliability: "“Target for lasting”",
  mean_time: "mean time",
  sample_size: "“Breakdowns counted”",
  "repair.extra": "“Extra repairmen”",
  "search.repairmen": "“Repairmen to try”",
  "search.cold_spares": "“Spares to try”",
  "search.warm_spares": "“Warm spares to try”",
};

const PHRASES = [
  [
    /\b(min_availability|min_operating_share|min_fill_rate|min_reliability|confidence) of (\S+) \(its \w+ is ([^)]+)\)/g,
    (_, name, target, reached) =>
      `${name} of ${percentage(Number(target))} ` +
      `(it reaches ${Number.isNaN(Number(reached)) ? reached : allBut(1 - reached)})`,
  ],
  [
    /\bunavailability below ([\d.e-]+)/g,
    (_, share) => `down under ${percentage(+share)} of the time`,
  ],
  [/\b(\d+) for (repairmen|cold_spares|warm_spares|extra_from_failed)\b/g, "$2 $1"],
  [/\brepairmen (\d+)/g, (_, crew) => repairmen(Number(crew))],
  [/\bcold_spares (\d+)/g, (_, stock) => count(Number(stock), "spare")],
  [/\bwarm_spares (\d+)/g, (_, stock) => count(Number(stock), "warm spare")],
  [/\bextra_from_failed (\d+)/g, "extra help from $1 failed"],
  [/\brepair\.extra\.(\d+)(?![.\d])/g, (_, index) => `Extra repairman ${Number(index) + 1}`],
  [/\bmttf\b/g, "mean time to the first outage"],
  [/\bscv and distribution\b/g, "the variability and shape of the times"],
  [/\bscv\b/g, "variability"],
  [/\bexponential\b/g, "purely random"],
  [/^impatience\b/g, "“Repairs done elsewhere”"],
  [/\bbalks\b/g, "skips the queue"],
  [/\breneges\b/g, "leaves the queue"],
  [
    /\b(?:[Tt]he )?(?:refined )?([Dd])iffusion\b/g,
    (all) => (/^[TD]/.test(all) ? "The approximation" : "the approximation"),
  ],
  [/\b([Ss]et )verify\b/g, "$1“Check the answer by simulation”"],
  [/\bGive prices in costs\b/g, "Fill in “Money”"],
  [/\b(the|its) constraints\b(?!\.\w)/g, "$1 targets"],
  [/\bconfidence, such as 0\.9\b/g, "confidence, such as 90%"],
  [/\bconfidence(?= of \d)/g, "constraints.confidence"],
  DESIGN,
];

/** Reword a message about a scenario. */
export function inWords(message, scenario) {
  const fields = fieldsOf(scenario);
  const name = (token) => {
    const path = token.replace(/^fleet\./, "");
    const field = ["", "constraints.", "costs."]
      .map((block) => fields.get(block + path))
      .find(Boolean);
    if (token in PLAIN_NAMES || !field) return PLAIN_NAMES[token] ?? token.replaceAll("_", " ");
    return `“${field.name}”`;
  };
  return reworded(message, [...PHRASES, [API_NAME, name]]);
}
