// The history of a file of work orders. A scenario keeps it with the file, in whole seconds and with
// the gaps between breakdowns, so that it fits into a link.

import { doubt } from "../notes.js";
import { originOf } from "../origins.js";
import { get } from "../pointer.js";
import { HOURS } from "../units.js";

const KEPT = "/page/file/history";

/** More would not fit into a request. */
const MOST_BREAKDOWNS = 100_000;

const LEFT_OUT = {
  link: "The file’s history was too long for the link, and was left out.",
  size: "The file has over 100,000 breakdowns, so its history was left out.",
  typed: "The times are no longer the file’s, so its history was left out.",
};

/** What a scenario keeps of the `history` of /fit. */
export function packed({ time_unit, span, failed_at, repair_time, stand_ins, ...rest }) {
  if (failed_at.length > MOST_BREAKDOWNS) return { left_out: "size" };
  const seconds = (time) => Math.round((time * HOURS[time_unit]) / HOURS.second);
  const gaps = failed_at.map((time, index) => seconds(time) - seconds(failed_at[index - 1] ?? 0));
  return { ...rest, span: seconds(span), gaps, work: repair_time.map(seconds) };
}

/** The `history` for a request, if the scenario has one that it can use. */
export function historyOf(scenario) {
  const { gaps, work, ...rest } = get(scenario, KEPT) ?? {};
  if (!Array.isArray(gaps) || scenario.page.no_repair || whyLeftOut(scenario)) return undefined;
  let time = 0;
  const failed_at = gaps.map((gap) => (time += gap));
  return { ...rest, time_unit: "second", failed_at, repair_time: work };
}

function whyLeftOut(scenario) {
  const isOwn = (block) => originOf(scenario, `/fleet/${block}/mean_time`) === "file";
  const kept = get(scenario, KEPT);
  return kept && (kept.left_out ?? (!["failure", "repair"].every(isOwn) && "typed"));
}

/** Say so if a plan from a file does not rest on its history. */
export function historyNotes(scenario) {
  const why = !scenario.page.no_repair && LEFT_OUT[whyLeftOut(scenario)];
  const effect = "This plan does not allow for bursts of breakdowns, or for a rate that changes.";
  return why ? [doubt(`${why} ${effect}`)] : [];
}
