// The parts of the form that are folded away.

import { EXTRAS } from "./extras.js";
import {
  UNITS,
  axis,
  choice,
  flag,
  number,
  numbers,
  percent,
  price,
  range,
  rows,
  target,
} from "./fields.js";

const OWN_UNIT = { options: { "": "the same as prices", ...UNITS } };
const SHAPES = {
  "": "from the variability",
  exponential: "exponential (purely random)",
  deterministic: "always the same",
  gamma: "gamma",
  lognormal: "lognormal",
  weibull: "Weibull",
};

export const ADVANCED = [
  {
    title: "More targets",
    fields: [
      choice("/objective", "Look for", {
        options: { min_cost: "the lowest cost", max_availability: "the most uptime" },
        preset: "min_cost",
      }),
      number("/constraints/max_cost", "Cost of at most", { name: "Budget", unit: "per {time}" }),
      target("/constraints/min_fill_rate", "Failures a spare covers at once", {
        name: "Fill rate target",
      }),
      number("/constraints/max_mean_wait", "Mean wait of at most", {
        name: "Longest mean wait",
        unit: "{time}s",
      }),
      number("/constraints/min_mttf", "Mean time to the first outage", {
        name: "Least time to an outage",
        unit: "{time}s",
      }),
      number("/constraints/mission/time", "Get through a mission of", {
        name: "Mission length",
        unit: "{time}s",
      }),
      target("/constraints/mission/min_reliability", "With a chance of at least", {
        name: "Mission reliability",
      }),
    ],
  },
  {
    title: "More prices",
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
    hint: "A warm spare can fail on the shelf. The spares above are cold, and cannot.",
    fields: [
      number("/fleet/spares/warm", "Warm spares", { blank: "0" }),
      range("/search/warm_spares", "Warm spares to try"),
      number("/fleet/failure/warm_rate", "A warm spare fails", {
        name: "Failure rate of a warm spare",
        unit: "per {failure}",
      }),
      choice("/fleet/spares/use_first", "Use first", {
        options: { warm: "warm spares", cold: "cold spares" },
        preset: "warm",
      }),
      percent("/fleet/spares/switch_failure_probability", "Switch-overs that fail", { blank: "0" }),
    ],
  },
  {
    title: "How much the times vary",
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
    hint: "The fleet is short when a machine is missing for want of a spare.",
    fields: [
      number("/fleet/failure/short_rate", "While short, a machine fails", {
        name: "Failure rate while short",
        unit: "per {failure}",
      }),
      numbers("/fleet/failure/rates_by_shortage", "Or, with no spare left and 0, 1, 2… missing", {
        name: "Failure rates by shortage",
        unit: "per {failure}",
      }),
      number("/fleet/repair/busy_rate", "With all busy, each mends", {
        name: "Repair rate with all busy",
        unit: "per {repair}",
      }),
      number("/fleet/repair/short_rate", "While short, each mends", {
        name: "Repair rate while short",
        unit: "per {repair}",
      }),
      flag("/fleet/halts_when_down", "The other machines stop while the fleet is down", {
        name: "Stop while down",
      }),
    ],
  },
  EXTRAS,
  {
    title: "Repairs done elsewhere",
    hint: "When the crew is busy, a unit may skip the queue or leave it, and return mended.",
    fields: [
      percent("/fleet/impatience/join_probability", "Failures that queue", { blank: "100" }),
      percent("/fleet/impatience/short_join_probability", "Failures that queue while short"),
      number("/fleet/impatience/renege_rate", "A waiting unit leaves", {
        name: "Rate of leaving the queue",
        unit: "per {impatience}",
        blank: "0",
      }),
      number("/fleet/impatience/short_renege_rate", "While short, it leaves", {
        name: "Rate of leaving while short",
        unit: "per {impatience}",
      }),
      choice("/fleet/impatience/unit", "Rates of leaving are per", OWN_UNIT),
    ],
  },
  {
    title: "Outside shocks",
    hint: "Such as a power surge or a flood.",
    fields: [
      number("/fleet/common_cause/rate", "Shocks", {
        name: "Rate of shocks",
        unit: "per {common_cause}",
        holdsBlock: true,
      }),
      choice("/fleet/common_cause/unit", "Shocks are counted per", OWN_UNIT),
      choice("/fleet/common_cause/effect", "A shock fails", {
        options: { one_unit: "one unit", system: "everything" },
        preset: "one_unit",
      }),
    ],
  },
  {
    title: "Sweeps and charts",
    hint: "A sweep repeats the search for each of several values of a number.",
    fields: [
      rows("/sweep", "Sweep", {
        fields: (index) => [axis(`/sweep/${index}`, "Vary")],
        fresh: () => ({
          parameter: "constraints.min_availability",
          values: [0.9, 0.95, 0.99, 0.999],
        }),
      }),
      number("/over_time/horizon", "Draw the curves over", {
        name: "Length of the curves",
        unit: "{time}s",
        blank: "auto",
      }),
      number("/over_time/initial_failed", "Starting with", {
        name: "Failed at the start",
        unit: "failed",
        blank: "0",
      }),
      flag("/include_grid", "Keep every design, even of a large search", {
        name: "Keep every design",
      }),
    ],
  },
];
