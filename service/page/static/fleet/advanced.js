// The parts of the form that few fleets need.

import * as field from "../form/fields.js";
import { downtimePrice } from "../form/shared.js";
import { capitalized } from "../format.js";
import { has, pathOf } from "../pointer.js";
import { EXTRAS } from "./extras.js";
import { sweepable } from "./names.js";
import { MEANINGS, meaningOf } from "./targets.js";

const { axis, choice, flag, number, numbers, percent, range, rate, rows, text, time, whole } =
  field;

const SHAPES = {
  "": "from the variability",
  exponential: "purely random",
  deterministic: "always the same",
  gamma: "gamma",
  lognormal: "lognormal",
  weibull: "Weibull",
};

const price = (key, label, more) =>
  rate(`/costs/${key}`, label, { name: `Price: ${label.toLowerCase()}`, blank: "0", ...more });

const each = (key, label) =>
  number(`/costs/${key}`, label, {
    name: `Price: ${label.toLowerCase()}`,
    unit: "each",
    blank: "0",
  });

const runningPrice = (key, label) =>
  downtimePrice(`/costs/${key}`, label, {
    name: `Price: ${label.toLowerCase()}`,
    blank: "0",
    fault: undefined,
  });

const dutyPrice = (key, label) =>
  price(key, label, { units: { hour: "an hour" }, blank: "the pay" });

/** How often something happens, which the API reads in the unit of a block of the fleet. */
const often = (block, key, label, name, more) =>
  rate(`/fleet/${block}/${key}`, label, { name, block, ...more });

/** Whether a decision is searched, and between what ends. */
const decision = (key, what, more) => [
  flag(`/search/${key}`, `Find the best number of ${what}`, {
    on: {},
    isUnreported: true,
    rebuilds: true,
    ...more,
  }),
  range(`/search/${key}`, `${capitalized(what)} to try`, {
    shown: (scenario) => has(scenario, `/search/${key}`),
  }),
];

const SECTIONS = [
  {
    heading: "Advanced",
    title: "Limits on the search",
    hint: "What is not searched stays as it is today. With no limits, every number is considered.",
    fields: [
      ...decision("repairmen", "repairmen", { isUsual: true }),
      ...decision("cold_spares", "spares", { isUsual: true }),
      rows("/search/shifts", "Shift to staff", {
        fields: (index) => [
          text(`/search/shifts/${index}/name`, "Its name", { needed: field.always }),
          range(`/search/shifts/${index}`, "Repairmen to try on it"),
        ],
        fresh: () => ({}),
      }),
    ],
  },
  {
    title: "How well the times are known",
    hint: "Say how many cases an average rests on, and the answer says how sure the plan is.",
    fields: [
      number("/fleet/failure/sample_size", "Breakdowns counted", { blank: "exact" }),
      number("/fleet/repair/sample_size", "Repairs timed", { blank: "exact" }),
    ],
  },
  {
    title: "How much the times vary",
    hint: "Variability is 0 if a time is always the same, 1 if it is purely random, and more if a few are very long.",
    fields: [
      number("/fleet/failure/scv", "Variability of lifetimes", { blank: "1" }),
      choice("/fleet/failure/distribution", "Shape of lifetimes", { options: SHAPES }),
      number("/fleet/failure/shape", "Weibull shape of lifetimes"),
      number("/fleet/repair/scv", "Variability of repairs", { blank: "1" }),
      choice("/fleet/repair/distribution", "Shape of repairs", { options: SHAPES }),
      number("/fleet/repair/shape", "Weibull shape of repairs"),
    ],
  },
  {
    title: "Spares that can fail in store",
    hint: "A warm spare is kept running, so it can fail while it waits. Other spares cannot.",
    fields: [
      whole("/fleet/spares/warm", "Warm spares today", { blank: "0" }),
      ...decision("warm_spares", "warm spares"),
      often("failure", "warm_rate", "Failures of a warm spare", "Failure rate of a warm spare"),
      choice("/fleet/spares/use_first", "Use first", {
        options: { warm: "warm spares", cold: "other spares" },
        preset: () => "warm",
      }),
      percent("/fleet/spares/switch_failure_probability", "Spares that fail to start", {
        blank: "0",
      }),
    ],
  },
  {
    title: "Under strain",
    hint: "The fleet is short when a machine is missing for want of a spare.",
    fields: [
      often("failure", "short_rate", "Failures of one while short", "Failure rate while short"),
      numbers("/fleet/failure/rates_by_shortage", "Or, with no spare left and 0, 1, 2… missing", {
        name: "Failure rates by shortage",
        block: "failure",
        units: field.PER_TIME,
      }),
      often("repair", "busy_rate", "Repairs by one, all busy", "Repair rate with all busy"),
      often("repair", "short_rate", "Repairs by one while short", "Repair rate while short"),
      flag("/fleet/halts_when_down", "The other machines stop when too few run"),
    ],
  },
  EXTRAS,
  {
    title: "Repairs done elsewhere",
    hint: "When the crew is busy, a unit may skip the queue or leave it, and return mended.",
    fields: [
      percent("/fleet/impatience/join_probability", "Failures that queue", { blank: "100" }),
      percent("/fleet/impatience/short_join_probability", "Failures that queue while short"),
      often("impatience", "renege_rate", "Chances to leave the queue", "Rate of leaving the queue"),
      often(
        "impatience",
        "short_renege_rate",
        "The same while short",
        "Rate of leaving while short",
      ),
    ],
  },
  {
    title: "Outside shocks",
    hint: "Such as a power surge or a flood.",
    fields: [
      often("common_cause", "rate", "Shocks", "Rate of shocks", { holdsBlock: true }),
      choice("/fleet/common_cause/effect", "A shock fails", {
        options: { one_unit: "one unit", system: "everything" },
        preset: () => "one_unit",
      }),
    ],
  },
  {
    title: "Other prices",
    hint: "A negative price is income.",
    fields: [
      dutyPrice("busy_repairman", "A repairman at work"),
      dutyPrice("idle_repairman", "A repairman standing by"),
      runningPrice("operating_machine", "A machine running"),
      runningPrice("full_fleet_machine", "A machine in a full fleet"),
      price("failed_unit", "A unit in the shop"),
      price("cold_spare_on_shelf", "A spare on the shelf"),
      price("warm_spare_owned", "Keeping a warm spare"),
      price("warm_spare_on_shelf", "A warm spare on the shelf"),
      each("per_switch_failure", "A spare failing to start"),
      each("per_balk", "A failure sent elsewhere"),
      each("per_renege", "A unit leaving the queue"),
      // A phone's number pad may have no minus.
    ].map((each) => ({ ...each, inputMode: "text" })),
  },
  {
    title: "Method",
    hint: "Left to itself, Sparewise picks the quickest method that can be trusted for your fleet.",
    fields: [
      choice("/method", "Work it out by", {
        name: "Method",
        preset: () => "auto",
        options: {
          auto: "the best method",
          exact: "formulas for random times",
          simulation: "simulation",
          refined: "approximation",
          reflecting: "the papers’ reflecting diffusion",
          shifted: "the papers’ shifted diffusion",
        },
      }),
      flag("/verify", "Check the answer by simulation"),
      percent("/precision", "Precision of a simulation", { blank: "1" }),
      whole("/seed", "Seed of its random numbers", { blank: "0" }),
    ],
  },
  {
    title: "What-ifs and charts",
    isUnreported: true,
    hint: "A what-if finds the best plan for each of several values of a number.",
    fields: [
      rows("/sweep", "What-if", {
        fields: (index) => [axis(`/sweep/${index}`, "Vary", { choices: sweepable })],
        fresh: (scenario) => ({
          parameter: pathOf((MEANINGS[meaningOf(scenario)] ?? MEANINGS.availability).pointer),
          values: [0.9, 0.95, 0.99, 0.999],
        }),
      }),
      time("/over_time/horizon", "Draw the curves over", {
        name: "Length of the curves",
        blank: "auto",
      }),
      whole("/over_time/initial_failed", "Starting with", {
        name: "Failed at the start",
        unit: "failed",
        blank: "0",
      }),
      flag("/include_grid", "Keep every plan, even of a large search", { name: "Keep every plan" }),
    ],
  },
];

export const ADVANCED = SECTIONS.map((section) => ({ ...section, folded: true }));
