// The API's messages, in the form's words and with chances as percentages.

import { allBut, count, percentage } from "../format.js";
import { fieldsOf } from "./names.js";

const QUOTED = /"(?:[^"\\]|\\.)*"/;
const API_NAME = /\b[a-z]+(?:[._][a-z0-9]+)+\b/g;

/** Names that no one control stands for. */
const PLAIN_NAMES = {
  cold_spares: "cold spares",
  warm_spares: "warm spares",
  extra_from_failed: "the threshold for extra help",
  common_cause: "an outside shock",
  fill_rate: "fill rate",
  machine_availability: "machine availability",
  mean_failed: "the mean number failed",
  mean_time: "mean time",
  mean_wait: "mean wait",
  wait_probability: "the chance of waiting",
  "repair.extra": "“Extra repairmen”",
  "search.warm_spares": "“Warm spares to try”",
};

const PHRASES = [
  [
    /\b(min_availability|min_fill_rate|min_reliability) of (\S+) \(its (\w+) is ([^)]+)\)/g,
    (_, name, target, measure, reached) =>
      `${name} of ${percentage(Number(target))} ` +
      `(its ${measure} is ${Number.isNaN(Number(reached)) ? reached : allBut(1 - reached)})`,
  ],
  [
    /\bunavailability below ([\d.e-]+)/g,
    (_, share) => `down under ${percentage(+share)} of the time`,
  ],
  [/\brepairmen (\d+)/g, (_, crew) => count(Number(crew), "repairman", "repairmen")],
  [/\b(warm|cold)_spares (\d+)/g, (_, kind, stock) => count(Number(stock), `${kind} spare`)],
  [/\bextra_from_failed (\d+)/g, "extra help from $1 failed"],
  [/\brepair\.extra\.(\d+)(?![.\d])/g, (_, index) => `Extra repairman ${Number(index) + 1}`],
  [/\bmttf\b/g, "mean time to the first outage"],
  [/\bscv and distribution\b/g, "the variability and shape of the times"],
  [/^impatience\b/g, "“Repairs done elsewhere”"],
  [/\bGive prices in costs\b/g, "Fill in “Prices”"],
];

/** Apply each `[pattern, replacement]` in turn. What a message quotes is left alone. */
export function reworded(message, rules) {
  const apply = (text) => rules.reduce((sofar, rule) => sofar.replace(...rule), text);
  return message
    .split(new RegExp(`(${QUOTED.source})`))
    .map((part, index) => (index % 2 ? part : apply(part)))
    .join("");
}

/** The rule that puts the form's names, or else plain words, for the API's. */
export function naming(scenario) {
  const fields = fieldsOf(scenario);
  const name = (token) => {
    const path = token.replace(/^fleet\./, "");
    const field = fields.get(path) ?? fields.get(`constraints.${path}`);
    return field ? `“${field.name}”` : (PLAIN_NAMES[token] ?? token);
  };
  return [API_NAME, name];
}

/** Reword a message about a scenario. */
export const inWords = (message, scenario) => reworded(message, [...PHRASES, naming(scenario)]);
