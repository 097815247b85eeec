// Between a storeroom's scenario and its request.

import { fieldsIn } from "../form/fields.js";
import { get, has, listAt, set } from "../pointer.js";
import { converted, factorOf, keepUnits } from "../units.js";
import { CLASSES, SECTIONS, classTargets, isIncomplete, itemsOf, leavesOut } from "./questions.js";

/** The form asks about so many, the largest first. */
const MOST_CLASSES = 12;

export const fieldsOf = (scenario) => fieldsIn(SECTIONS, scenario);

export function classesIn(items) {
  const sizes = new Map();
  for (const item of items)
    if (item?.class) sizes.set(item.class, (sizes.get(item.class) ?? 0) + 1);
  const largest = [...sizes].sort(([, one], [, other]) => other - one);
  return largest
    .slice(0, MOST_CLASSES)
    .map(([name]) => name)
    .sort()
    .map((name) => ({ name }));
}

export function lift(scenario) {
  set(scenario, "/storeroom/time_unit", get(scenario, "/storeroom/time_unit") ?? "day");
  const given = listAt(scenario, CLASSES);
  const others = classesIn(itemsOf(scenario)).filter(
    ({ name }) => !given.some((each) => each?.name === name),
  );
  if (others.length) set(scenario, CLASSES, [...given, ...others]);
  keepUnits(
    fieldsOf(scenario).filter(({ pointer }) => has(scenario, pointer)),
    scenario,
  );
}

export function requestOf(scenario) {
  // The items may take tens of megabytes, and nothing edits them, so they are not copied.
  const light = { ...scenario, storeroom: { ...scenario.storeroom, items: [] } };
  const { page, ...request } = converted(fieldsOf(scenario), light, factorOf);
  const { price, lead_time } = page.lacking ?? {};
  const completed = (item) =>
    isIncomplete(item)
      ? { ...item, price: item?.price ?? price, lead_time: item?.lead_time ?? lead_time }
      : item;
  const items = leavesOut(scenario)
    ? itemsOf(scenario).filter((item) => !isIncomplete(item))
    : itemsOf(scenario).map(completed);
  request.storeroom.items = items;
  const isLeftOut = ({ name }) => leavesOut(scenario) && !items.some((item) => item.class === name);
  const targets = classTargets(scenario).filter((each) => !isLeftOut(each));
  set(request, CLASSES, targets.length ? targets : undefined);
  return request;
}
