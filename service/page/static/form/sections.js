// What the form asks, in a planner's words. Each field is a pointer into the scenario.
//
// `label` is read beside the field, and `name` stands for it elsewhere. In `unit`, {time} is the
// fleet's unit of time, and {failure} or {repair} is that block's.

import { HOURS } from "../format.js";
import { listAt, remove, set } from "../pointer.js";
import { timeUnit } from "../scenario.js";

const field = (kind) => (pointer, label, more) => ({ kind, pointer, label, name: label, ...more });
const [number, percent, numbers, choice, flag, range, timing, rows] = [
  "number", "percent", "numbers", "choice", "flag", "range", "timing", "rows",
].map(field);

const UNITS = Object.fromEntries(Object.keys(HOURS).map((unit) => [unit, unit]));
const OWN_UNIT = { options: { "": "the same as prices", ...UNITS } };
const SHAPES = {
  "": "from the variability",
  exponential: "exponential (purely random)",
  deterministic: "always the same",
  gamma: "gamma",
  lognormal: "lognormal",
  weibull: "Weibull",
};

const EXTRA_PRICES = "/costs/busy_extra_repairmen";
const extraCount = (scenario) => listAt(scenario, "/fleet/repair/extra").length;

const price = (key, label, name, unit = "per {time}") =>
  number(`/costs/${key}`, label, { name: `Price of ${name}`, unit, blank: "0" });

/** "Fails every 30 days" must not turn into 30 hours because prices are now per hour. */
function keepBlockUnits(scenario) {
  for (const name of ["failure", "repair", "impatience", "common_cause"]) {
    const block = scenario.fleet?.[name];
    if (block instanceof Object) block.unit ??= timeUnit(scenario);
  }
}

/** The API wants a price for every extra repairman, or for none. */
function alignExtraPrices(scenario) {
  const prices = listAt(scenario, EXTRA_PRICES);
  const aligned = Array.from({ length: extraCount(scenario) }, (_, index) => prices[index] ?? 0);
  set(scenario, EXTRA_PRICES, aligned.some(Boolean) ? aligned : undefined);
}

function extraFields(index) {
  const at = `/fleet/repair/extra/${index}`;
  const named = (what) => `Extra repairman ${index + 1}: ${what}`;
  return [
    number(`${at}/rate`, "Repairs", { name: named("pace"), unit: "per {repair}" }),
    number(`${at}/from_failed`, "Called in from", { name: named("threshold"), unit: "failed", blank: "shortage" }),
    number(`${EXTRA_PRICES}/${index}`, "Price while at work", {
      name: named("price"), unit: "per {time}", blank: "0", whenBlank: 0, after: alignExtraPrices,
    }),
    percent(`${at}/join_probability`, "Failures that then queue", { name: named("share that queue") }),
    number(`${at}/renege_rate`, "A waiting unit then leaves", { name: named("rate of leaving"), unit: "per {repair}" }),
  ];
}

export const SECTIONS = [
  {
    title: "Today’s fleet",
    fields: [
      number("/fleet/machines", "Machines that should run", { name: "Machines" }),
      number("/fleet/min_operating", "Down when fewer run than", { name: "Machines needed", blank: "all" }),
      timing("/fleet/failure", "A machine fails about every", {
        rateLabel: "A machine fails at a rate of", name: "Time between failures", rateName: "Failure rate",
      }),
      timing("/fleet/repair", "Mending one takes", {
        rateLabel: "A repairman mends", name: "Time to mend", rateName: "Repair rate",
      }),
      number("/fleet/repair/repairmen", "Repairmen"),
      number("/fleet/spares/cold", "Spares", { name: "Cold spares", blank: "0" }),
    ],
  },
  {
    title: "Target and options",
    fields: [
      percent("/constraints/min_availability", "Availability of at least", { name: "Availability target" }),
      range("/search/repairmen", "Repairmen to try"),
      range("/search/cold_spares", "Spares to try"),
    ],
  },
  {
    title: "Prices",
    fields: [
      price("cold_spare_owned", "Owning a spare", "owning a cold spare"),
      price("busy_repairman", "A repairman at work", "a repairman at work"),
      price("idle_repairman", "A repairman standing by", "a repairman standing by"),
      price("missing_machine", "A machine missing", "a missing machine"),
      price("downtime", "The whole fleet down", "downtime"),
      price("per_repair", "Parts for a repair", "a repair", "each"),
      choice("/fleet/time_unit", "Prices and targets are per", {
        options: UNITS, preset: "hour", before: keepBlockUnits,
        hint: "Changing this does not convert the numbers.",
      }),
    ],
  },
  {
    title: "More targets",
    folded: true,
    fields: [
      choice("/objective", "Look for", {
        options: { min_cost: "the lowest cost", max_availability: "the most uptime" }, preset: "min_cost",
      }),
      number("/constraints/max_cost", "Cost of at most", { name: "Budget", unit: "per {time}" }),
      percent("/constraints/min_fill_rate", "Failures a spare covers at once", { name: "Fill rate target" }),
      number("/constraints/max_mean_wait", "Mean wait of at most", { name: "Longest mean wait", unit: "{time}s" }),
      number("/constraints/min_mttf", "Mean time to the first outage", { name: "Least time to an outage", unit: "{time}s" }),
      number("/constraints/mission/time", "Get through a mission of", { name: "Mission length", unit: "{time}s" }),
      percent("/constraints/mission/min_reliability", "With a chance of at least", { name: "Mission reliability" }),
    ],
  },
  {
    title: "More prices",
    folded: true,
    hint: "A negative price is income.",
    fields: [
      price("operating_machine", "A machine running", "a running machine"),
      price("full_fleet_machine", "A machine while none is missing", "a machine in a full fleet"),
      price("failed_unit", "A unit in the shop", "a unit in the shop"),
      price("cold_spare_on_shelf", "A cold spare on the shelf", "a cold spare on the shelf"),
      price("warm_spare_owned", "Owning a warm spare", "owning a warm spare"),
      price("warm_spare_on_shelf", "A warm spare on the shelf", "a warm spare on the shelf"),
      price("per_switch_failure", "A failed switch-over", "a failed switch-over", "each"),
      price("per_balk", "A failure sent elsewhere", "a failure sent elsewhere", "each"),
      price("per_renege", "A unit leaving the queue", "leaving the queue", "each"),
    ],
  },
  {
    title: "Warm spares and switching",
    folded: true,
    hint: "A warm spare can fail on the shelf. The spares above are cold, and cannot.",
    fields: [
      number("/fleet/spares/warm", "Warm spares", { blank: "0" }),
      range("/search/warm_spares", "Warm spares to try"),
      number("/fleet/failure/warm_rate", "A warm spare fails", { name: "Failure rate of a warm spare", unit: "per {failure}" }),
      choice("/fleet/spares/use_first", "Use first", { options: { warm: "warm spares", cold: "cold spares" }, preset: "warm" }),
      percent("/fleet/spares/switch_failure_probability", "Switch-overs that fail", { blank: "0" }),
    ],
  },
  {
    title: "How much the times vary",
    folded: true,
    hint: "Variability is variance over squared mean: 0 is clockwork, 1 is purely random.",
    fields: [
      number("/fleet/failure/scv", "Variability of lifetimes", { blank: "1" }),
      choice("/fleet/failure/distribution", "Shape of lifetimes", { options: SHAPES }),
      number("/fleet/repair/scv", "Variability of repairs", { blank: "1" }),
      choice("/fleet/repair/distribution", "Shape of repairs", { options: SHAPES }),
      choice("/method", "Method", {
        preset: "auto",
        options: {
          auto: "automatic",
          exact: "exact, for random times",
          refined: "refined diffusion",
          reflecting: "reflecting diffusion",
          shifted: "shifted diffusion",
        },
      }),
      flag("/verify", "Check the answer by simulation"),
    ],
  },
  {
    title: "Under strain",
    folded: true,
    hint: "The fleet is short when a machine is missing for want of a spare.",
    fields: [
      number("/fleet/failure/short_rate", "While short, a machine fails", { name: "Failure rate while short", unit: "per {failure}" }),
      numbers("/fleet/failure/rates_by_shortage", "Or, with no spare left and 0, 1, 2… missing", {
        name: "Failure rates by shortage", unit: "per {failure}",
      }),
      number("/fleet/repair/busy_rate", "With all busy, each mends", { name: "Repair rate with all busy", unit: "per {repair}" }),
      number("/fleet/repair/short_rate", "While short, each mends", { name: "Repair rate while short", unit: "per {repair}" }),
      flag("/fleet/halts_when_down", "The other machines stop while the fleet is down", { name: "Stop while down" }),
    ],
  },
  {
    title: "Extra repairmen",
    folded: true,
    hint: "Help that is called in only when enough units have failed.",
    fields: [
      rows("/fleet/repair/extra", "Extra repairman", {
        fields: extraFields,
        fresh: () => ({}),
        removing: (scenario, index) => remove(scenario, `${EXTRA_PRICES}/${index}`),
        after: alignExtraPrices,
      }),
      range("/search/extra_from_failed", "Thresholds to try for the first", { name: "Thresholds to try" }),
    ],
  },
  {
    title: "Repairs done elsewhere",
    folded: true,
    hint: "When the crew is busy, a unit may skip the queue or leave it, and return mended.",
    fields: [
      percent("/fleet/impatience/join_probability", "Failures that queue", { blank: "100" }),
      percent("/fleet/impatience/short_join_probability", "Failures that queue while short"),
      number("/fleet/impatience/renege_rate", "A waiting unit leaves", { name: "Rate of leaving the queue", unit: "per {impatience}", blank: "0" }),
      number("/fleet/impatience/short_renege_rate", "While short, it leaves", { name: "Rate of leaving while short", unit: "per {impatience}" }),
      choice("/fleet/impatience/unit", "Rates of leaving are per", OWN_UNIT),
    ],
  },
  {
    title: "Outside shocks",
    folded: true,
    hint: "Such as a power surge or a flood.",
    fields: [
      number("/fleet/common_cause/rate", "Shocks", { name: "Rate of shocks", unit: "per {common_cause}", holdsBlock: true }),
      choice("/fleet/common_cause/unit", "Shocks are counted per", OWN_UNIT),
      choice("/fleet/common_cause/effect", "A shock fails", { options: { one_unit: "one unit", system: "everything" }, preset: "one_unit" }),
    ],
  },
  {
    title: "Sweeps and charts",
    folded: true,
    hint: "A sweep repeats the search for each of several values of a number.",
    fields: [
      rows("/sweep", "Sweep", {
        fields: (index) => [field("axis")(`/sweep/${index}`, "Vary")],
        fresh: () => ({ parameter: "constraints.min_availability", values: [0.9, 0.95, 0.99, 0.999] }),
      }),
      number("/over_time/horizon", "Draw the curves over", { name: "Length of the curves", unit: "{time}s", blank: "auto" }),
      number("/over_time/initial_failed", "Starting with", { name: "Failed at the start", unit: "failed", blank: "0" }),
      flag("/include_grid", "Keep every design, even of a large search", { name: "Keep every design" }),
    ],
  },
];
