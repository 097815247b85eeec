// What the form asks, in a planner's words.

import { HOURS } from "../format.js";
import { timeUnit } from "../scenario.js";
import { ADVANCED } from "./advanced.js";
import { UNITS, choice, number, price, range, target, timing } from "./fields.js";

/** "Fails every 30 days" must not turn into 30 hours because prices are now per hour. */
function keepBlockUnits(scenario) {
  if (!Object.hasOwn(HOURS, timeUnit(scenario))) return;
  for (const name of ["failure", "repair", "impatience", "common_cause"]) {
    const block = scenario.fleet?.[name];
    if (block instanceof Object) block.unit ??= timeUnit(scenario);
  }
}

export const SECTIONS = [
  {
    title: "Today’s fleet",
    fields: [
      number("/fleet/machines", "Machines that should run", { name: "Machines" }),
      number("/fleet/min_operating", "Fewest that must run", { blank: "all" }),
      timing("/fleet/failure", "A machine fails about every", {
        rateLabel: "A machine fails at a rate of",
        name: "Time between failures",
        rateName: "Failure rate",
      }),
      timing("/fleet/repair", "Mending one takes", {
        rateLabel: "A repairman mends",
        name: "Time to mend",
        rateName: "Repair rate",
      }),
      number("/fleet/repair/repairmen", "Repairmen"),
      number("/fleet/spares/cold", "Spares", { name: "Cold spares", blank: "0" }),
    ],
  },
  {
    title: "Target and options",
    fields: [
      target("/constraints/min_availability", "Availability of at least", {
        name: "Availability target",
      }),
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
      price("downtime", "Too few machines running", "too few machines running"),
      price("per_repair", "Parts for a repair", "a repair", "each"),
      choice("/fleet/time_unit", "Prices and targets are per", {
        options: UNITS,
        preset: "hour",
        before: keepBlockUnits,
        hint: "Changing this does not convert the numbers.",
      }),
    ],
  },
  ...ADVANCED.map((section) => ({ ...section, folded: true })),
];
