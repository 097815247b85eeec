// The part of the form for extra repairmen, whose prices are in a list of their own.

import { always, percent, range, rate, rows, whole } from "../form/fields.js";
import { listAt, remove, set } from "../pointer.js";

const EXTRA_PRICES = "/costs/busy_extra_repairmen";
const extraCount = (scenario) => listAt(scenario, "/fleet/repair/extra").length;

/** The API wants a price for every extra repairman, or for none. */
function alignExtraPrices(scenario) {
  const prices = listAt(scenario, EXTRA_PRICES);
  const aligned = Array.from({ length: extraCount(scenario) }, (_, index) => prices[index] ?? 0);
  set(scenario, EXTRA_PRICES, aligned.some(Boolean) ? aligned : undefined);
}

/** The extras share their units, so that removing one changes no other's. */
function extraFields(index) {
  const at = `/fleet/repair/extra/${index}`;
  const named = (what) => `Extra repairman ${index + 1}: ${what}`;
  const ofRepair = (key) => ({ block: "repair", unitKey: `repair.extra.${key}` });
  return [
    rate(`${at}/rate`, "Repairs", { name: named("pace"), needed: always, ...ofRepair("rate") }),
    whole(`${at}/from_failed`, "Called in from", {
      name: named("threshold"),
      unit: "failed",
      blank: "shortage",
    }),
    rate(`${EXTRA_PRICES}/${index}`, "Price while at work", {
      name: named("price"),
      units: { hour: "an hour" },
      unitKey: "costs.busy_extra_repairmen",
      blank: "0",
      whenBlank: 0,
      after: alignExtraPrices,
    }),
    percent(`${at}/join_probability`, "Failures that then queue", {
      name: named("share that queue"),
    }),
    rate(`${at}/renege_rate`, "Chances to leave the queue then", {
      name: named("rate of leaving"),
      ...ofRepair("renege_rate"),
    }),
  ];
}

export const EXTRAS = {
  title: "Extra repairmen",
  hint: "Help that is called in only when enough units have failed.",
  fields: [
    rows("/fleet/repair/extra", "Extra repairman", {
      fields: extraFields,
      fresh: () => ({}),
      removing: (scenario, index) => remove(scenario, `${EXTRA_PRICES}/${index}`),
      after: alignExtraPrices,
    }),
    range("/search/extra_from_failed", "Thresholds to try for the first", {
      name: "Thresholds to try",
      isDroppedEmpty: true,
    }),
  ],
};
