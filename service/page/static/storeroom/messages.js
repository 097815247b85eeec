// The service's warnings and errors about a storeroom's levels, in the form's words.

import { count, listed, percent } from "../format.js";
import { OF_ANY_PLAN, say } from "../messages.js";
import { get } from "../pointer.js";
import { textOf } from "../form/inputs.js";
import { classTargets, isIncomplete, itemsOf, lacks, leavesOut } from "./questions.js";
import { fieldsOf } from "./scenario.js";

const MOST_NAMED = 5;
/** A class that does worse by this much is worth a warning. */
const WORSE = 0.02;
const LACKING = "/page/lacking/";

/** The first few of `total` items, each with its row if that is known. */
export function someOf({ items, rows = [], count: total = items.length }) {
  const named = items
    .slice(0, MOST_NAMED)
    .map((name, index) => `“${name}”${rows[index] ? ` (row ${rows[index]})` : ""}`);
  return listed([...named, total > named.length && `${count(total - named.length, "other")}`]);
}

/** @type {import("../messages.js").Sentences} */
const SENTENCES = {
  ...OF_ANY_PLAN,
  infeasible: ({ wanted, reached }, { path }) =>
    path.endsWith("fill_rate")
      ? `A target of ${percent(wanted)} is out of reach: the closest plan has ${percent(reached)}. Lower it, or raise any budget.`
      : "The items’ own targets take more than the budget. Raise it, or lower them in the file.",
  stock_unknown: (values) =>
    `The stock on hand is not known for ${someOf(values)}, so the budget pays as if those shelves were empty.`,
  levels_unknown: (values) => `Today’s levels are not known for ${someOf(values)}.`,
  nothing_to_gain: "Nothing counts against being short, so little is stocked. Give a target.",
  short_record: ({ issues, years }) =>
    `The record covers ${count(12 * years, "month")}, in which ${count(issues, "issue")} could test the forecast, so the shares are rough. A longer record, or more items, would make them surer.`,
  review_rounded:
    "The record holds totals by period, so “Stock is checked every” was rounded to whole periods.",
};

export function inWords(message, scenario) {
  const fields = fieldsOf(scenario).filter(({ kind }) => kind !== "list");
  const labelOf = (name) =>
    fields.find(({ pointer }) => pointer.endsWith(`/${name.replaceAll(".", "/")}`))?.name;
  return say(message, SENTENCES, labelOf);
}

/** Say what was done with the items that have no price or no lead time. */
export function lackingNotes(scenario) {
  const note = (isLacking, sentence) => {
    const items = itemsOf(scenario)
      .filter(isLacking)
      .map((item) => item?.name);
    const message = sentence(someOf({ items }));
    return items.length ? [{ code: "lacking", severity: "serious", message }] : [];
  };
  if (leavesOut(scenario))
    return note(
      isIncomplete,
      (which) => `For want of a price or a lead time, the plan leaves out ${which}.`,
    );
  return fieldsOf(scenario)
    .filter(({ pointer, codec }) => pointer.startsWith(LACKING) && codec)
    .filter(({ pointer }) => get(scenario, pointer) !== undefined)
    .flatMap((field) => {
      const name = field.pointer.slice(LACKING.length);
      return note(
        (item) => lacks(item, name),
        (which) =>
          `A ${name.replace("_", " ")} of ${textOf(field, scenario)} is assumed for ${which}.`,
      );
    });
}

/** Money meets the most issues on cheap items, so a class of dear ones may fare badly unseen. */
export function classNotes({ fill_rate: overall, classes }, today, scenario) {
  const targeted = new Set(classTargets(scenario).map(({ name }) => name));
  const before = new Map(today?.classes.map(({ name, fill_rate }) => [name, fill_rate]));
  const worse = classes
    .filter(({ name, fill_rate }) => !targeted.has(name) && fill_rate !== null)
    .filter(({ name, fill_rate }) => fill_rate < Math.min(overall, before.get(name) ?? 1) - WORSE)
    .slice(0, MOST_NAMED)
    .map(
      ({ name, fill_rate }) =>
        `${percent(fill_rate)} in the class “${name}”${before.has(name) ? ` (today ${percent(before.get(name))})` : ""}`,
    );
  const message = `The share of issues met is only ${listed(worse)}. If that matters, give a target under “Targets by class”.`;
  return worse.length ? [{ code: "class_below", severity: "caution", message }] : [];
}
