// The part of the form for extra repairmen, whose prices are in a list of their own.

import { get, listAt, remove, set } from "../pointer.js";
import { number, percent, range, rows } from "./fields.js";

const EXTRA_PRICES = "/costs/busy_extra_repairmen";
const extraCount = (scenario) => listAt(scenario, "/fleet/repair/extra").length;

/** The API wants a price for every extra repairman, or for none. */
function alignExtraPrices(scenario) {
  const prices = listAt(scenario, EXTRA_PRICES);
  const aligned = Array.from({ length: extraCount(scenario) }, (_, index) => prices[index] ?? 0);
  set(scenario, EXTRA_PRICES, aligned.some(Boolean) ? aligned : undefined);
}

/** A new extra repairman works at the crew's pace, until told otherwise. */
function likeTheCrew(scenario) {
  const { rate, mean_time } = get(scenario, "/fleet/repair") ?? {};
  const pace = Number(rate ?? 1 / mean_time);
  return Number.isFinite(pace) ? { rate: Number(pace.toPrecision(3)) } : {};
}

function extraFields(index) {
  const at = `/fleet/repair/extra/${index}`;
  const named = (what) => `Extra repairman ${index + 1}: ${what}`;
  return [
    number(`${at}/rate`, "Repairs", { name: named("pace"), unit: "per {repair}" }),
    number(`${at}/from_failed`, "Called in from", {
      name: named("threshold"),
      unit: "failed",
      blank: "shortage",
    }),
    number(`${EXTRA_PRICES}/${index}`, "Price while at work", {
      name: named("price"),
      unit: "per {time}",
      blank: "0",
      whenBlank: 0,
      after: alignExtraPrices,
    }),
    percent(`${at}/join_probability`, "Failures that then queue", {
      name: named("share that queue"),
    }),
    number(`${at}/renege_rate`, "A waiting unit then leaves", {
      name: named("rate of leaving"),
      unit: "per {repair}",
    }),
  ];
}

export const EXTRAS = {
  title: "Extra repairmen",
  hint: "Help that is called in only when enough units have failed.",
  fields: [
    rows("/fleet/repair/extra", "Extra repairman", {
      fields: extraFields,
      fresh: likeTheCrew,
      removing: (scenario, index) => remove(scenario, `${EXTRA_PRICES}/${index}`),
      after: alignExtraPrices,
    }),
    range("/search/extra_from_failed", "Thresholds to try for the first", {
      name: "Thresholds to try",
    }),
  ],
};
