// The questions of a fleet's form that make it a depot: peaks, planned work and absence.

import * as field from "../form/fields.js";
import { WHOLE } from "../form/numbers.js";
import { get, listAt } from "../pointer.js";
import { WEEKDAYS } from "../week.js";

const { aboveZero, always, choice, flag, hours, notNegative, number, percent, rows, text, whole } =
  field;

const KILOMETRES = { km: 1, mile: 1.609344 };

/** Holds "km" or "mile" if the time between breakdowns was typed as a distance. */
export const FAILURE_DISTANCE = "/page/failure_distance";

const RUSH_HOURS = [
  { days: WEEKDAYS, start: "06:00", end: "09:00" },
  { days: WEEKDAYS, start: "15:00", end: "18:00" },
];

/** How the gap between two services is counted. Hours and distances count while running. */
const INTERVALS = {
  hour: "running hours",
  km: "km",
  mile: "miles",
  week: "calendar weeks",
  month: "calendar months",
};

export const hasPeaks = (scenario) => Boolean(get(scenario, "/depot/has_peaks"));

export const servicesIn = (scenario) => listAt(scenario, "/depot/planned_work");

export const isDistance = (unit) => Object.hasOwn(KILOMETRES, unit);

/** The running hours in which a machine covers one kilometre or one mile. */
export function hoursFor(unit, scenario) {
  const speed = get(scenario, "/depot/speed");
  return KILOMETRES[unit] / (speed * KILOMETRES[get(scenario, "/depot/speed_unit") ?? unit]);
}

const distanceIn = (scenario) =>
  get(scenario, FAILURE_DISTANCE) ??
  servicesIn(scenario)
    .map((service) => service?.unit)
    .find(isDistance);

export const SPEED = [
  number("/depot/speed", "In a running hour, one covers", {
    name: "Distance in a running hour",
    needed: always,
    fault: aboveZero,
    shown: distanceIn,
  }),
  choice("/depot/speed_unit", "That distance is in", {
    options: { km: "km", mile: "miles" },
    follows: distanceIn,
    shown: distanceIn,
  }),
];

export const PEAKS = [
  flag("/depot/has_peaks", "Are some hours busier?", { name: "Busier hours", rebuilds: true }),
  hours("/depot/peaks", "All machines are needed", {
    name: "Peak hours",
    follows: (scenario) => (hasPeaks(scenario) ? RUSH_HOURS : undefined),
    ofASpan: [{ key: "machines", label: "Machines needed", codec: WHOLE, blank: "all" }],
    shown: hasPeaks,
  }),
  whole("/depot/off_peak", "In their other hours", {
    name: "Machines needed off the peaks",
    unit: "are needed",
    needed: always,
    fault: (needed, scenario) =>
      needed > get(scenario, "/fleet/machines")
        ? "This cannot be more than “Machines that should run”, which is the need in the peaks."
        : notNegative(needed),
    shown: hasPeaks,
  }),
];

export const ABSENCE = percent("/depot/absence", "Absence", {
  unit: "% of shifts",
  blank: "0",
  fault: (share) => (share >= 1 ? "Nobody would ever be at work." : notNegative(share)),
});

export const SERVICES = {
  title: "Services and inspections",
  fields: [
    rows("/depot/planned_work", "Service", {
      fresh: (scenario) => ({ name: `Service ${servicesIn(scenario).length + 1}`, unit: "hour" }),
      fields(index) {
        const at = (key) => `/depot/planned_work/${index}/${key}`;
        const own = (what, more) => ({ name: `Service ${index + 1}: ${what}`, ...more });
        const needed = { needed: always, fault: aboveZero };
        return [
          text(at("name"), "Its name", own("name", { needed: always })),
          number(at("every"), "It is due every", own("interval", needed)),
          choice(at("unit"), "Counted in", own("unit", { options: INTERVALS, rebuilds: true })),
          number(at("mean_time"), "It takes", own("length", { ...needed, unit: "hours of work" })),
          percent(at("slack"), "It may be late by", {
            ...own("slack"),
            blank: "0",
            hint: "Within this, it waits until the fleet can spare the machine.",
          }),
        ];
      },
    }),
  ],
};
