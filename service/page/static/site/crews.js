// Who is on duty in a crew, whose shifts may each have a number of their own.

import { exact } from "../format.js";
import { spanText, spelledOut } from "../week.js";

/** The repairmen on each shift of a crew of a given size. */
const onDuty = (crew, size) => spelledOut(crew?.shifts).map((shift) => shift.repairmen ?? size);

/** Whether every shift has its own number, so that the crew's size changes nothing. */
export const isStaffed = (crew) => onDuty(crew).every(Number.isFinite);

/** The most that are on any one shift. */
export const largestShift = (crew, size) => Math.max(...onDuty(crew, size));

/** "4", or "4 on day, 1 on night". */
export function crewText(crew, size) {
  const sizes = onDuty(crew, size);
  if (!sizes.every(Number.isFinite)) return "–";
  if (new Set(sizes).size === 1)
    return exact(sizes[0]) + (sizes.length > 1 ? " on each shift" : "");
  const names = spelledOut(crew.shifts).map((shift) => shift.name ?? spanText(shift));
  return sizes.map((each, index) => `${exact(each)} on ${names[index]}`).join(", ");
}
