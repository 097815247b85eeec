// The chosen design and the form's own, measure by measure.

import { table } from "../dom.js";
import { allBut, downtime, duration, number, per, percent } from "../format.js";

export const COST_NAMES = {
  cold_spare_owned: "Owning spares",
  warm_spare_owned: "Owning warm spares",
  cold_spare_on_shelf: "Spares on the shelf",
  warm_spare_on_shelf: "Warm spares on shelf",
  busy_repairman: "Crew at work",
  idle_repairman: "Crew standing by",
  busy_extra_repairmen: "Extra repairmen",
  per_repair: "Parts",
  missing_machine: "Missing machines",
  downtime: "Too few running",
  failed_unit: "Units in the shop",
  operating_machine: "Running machines",
  full_fleet_machine: "Full fleet",
  per_switch_failure: "Failed switch-overs",
  per_balk: "Sent elsewhere",
  per_renege: "Left the queue",
};

export function measuresTable({ compared, unit }) {
  const time = (value) => duration(value, unit);
  const row = (label, read, show = number) => {
    const values = compared.map(({ design }) => read(design));
    const cells = values.map((value) => (Number.isFinite(value) ? show(value) : "–"));
    return values.some(Number.isFinite) ? [[label, ...cells]] : [];
  };
  const measure = (label, name, show) => row(label, (design) => design.measures[name], show);
  const rows = [
    row("Repairmen", (design) => design.repairmen),
    row("Cold spares", (design) => design.cold_spares),
    compared.some(({ design }) => design.warm_spares)
      ? row("Warm spares", (design) => design.warm_spares)
      : [],
    row(`Cost ${per(unit)}`, (design) => design.cost),
    ...Object.keys(compared[0].design.cost_breakdown).map((name) =>
      row(`· ${COST_NAMES[name] ?? name}`, (design) => design.cost_breakdown[name]),
    ),
    measure("Availability", "unavailability", allBut),
    measure("Down per year", "unavailability", downtime),
    measure("Mean time to the first outage", "mttf", time),
    measure("Mean length of an outage", "mean_down_time", time),
    measure("Failures that a spare covers at once", "fill_rate", percent),
    measure("Machines running, on average", "mean_operating", (value) =>
      value.toLocaleString("en"),
    ),
    measure("Machine availability: units not failed", "machine_availability", percent),
    measure("Units failed, on average", "mean_failed"),
    measure("Mean wait for a repairman", "mean_wait", time),
    measure("Mean time in the shop", "mean_turnaround", time),
    measure("Share of the crew’s time at work", "repairman_utilization", percent),
  ];
  return table("Measures", ["Measure", ...compared.map(({ name }) => name)], rows.flat());
}
