// Working hours, which are a list of spans as the API takes them. No list means always.

export const DAYS = {
  mon: "Mon",
  tue: "Tue",
  wed: "Wed",
  thu: "Thu",
  fri: "Fri",
  sat: "Sat",
  sun: "Sun",
};
export const EVERY_DAY = Object.keys(DAYS);
export const WEEKDAYS = EVERY_DAY.slice(0, 5);

const MINUTES_A_DAY = 1440;
const MINUTES_A_WEEK = 7 * MINUTES_A_DAY;

/** Spans with their defaults filled in. A link may hold anything, which the API then refuses. */
export const spelledOut = (spans) =>
  (Array.isArray(spans) ? spans : [{}]).map((span) => ({
    ...span,
    days: Array.isArray(span?.days) ? span.days : EVERY_DAY,
    start: String(span?.start ?? "00:00"),
    end: String(span?.end ?? "24:00"),
  }));

/** The hours that spans cover. Overlaps count once. */
export function hoursAWeek(spans) {
  const covered = new Uint8Array(MINUTES_A_WEEK);
  for (const { days, start, end } of spelledOut(spans)) {
    const length = (minuteOf(end) - minuteOf(start) + MINUTES_A_DAY) % MINUTES_A_DAY;
    for (const day of days) {
      const first = EVERY_DAY.indexOf(day) * MINUTES_A_DAY + minuteOf(start);
      for (let minute = first; minute < first + (length || MINUTES_A_DAY); minute++)
        covered[minute % MINUTES_A_WEEK] = 1;
    }
  }
  return covered.reduce((sum, each) => sum + each, 0) / 60;
}

export const daysAWeek = (spans) => new Set(spelledOut(spans).flatMap(({ days }) => days)).size;

/** "Mon–Fri 08:00–16:00". */
export function spanText({ days, start, end }) {
  const marks = EVERY_DAY.map((day) => (days.includes(day) ? "x" : " ")).join("");
  const names = Object.values(DAYS);
  const runs = Array.from(marks.matchAll(/x+/g), ({ index, 0: { length } }) =>
    length === 1 ? names[index] : `${names[index]}–${names[index + length - 1]}`,
  );
  return `${runs.join(", ")} ${start}–${end}`;
}

/** Spans as the options of /fit take them. */
export const spansOption = (spans) =>
  spelledOut(spans)
    .flatMap(({ days, start, end }) => `${days.join(",")} ${start}-${end}`)
    .join("; ");

/** "Mon 08:00", for an hour of the week. */
export const momentText = (hour) =>
  `${Object.values(DAYS)[Math.floor(hour / 24)]} ${String(hour % 24).padStart(2, "0")}:00`;

function minuteOf(time) {
  const [hours, minutes] = time.split(":").map(Number);
  return 60 * hours + minutes;
}
