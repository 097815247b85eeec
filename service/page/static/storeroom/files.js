// An item list and its record of issues, which /storeroom/items turns into a storeroom.

import { axis, hoverText } from "../charts/plot.js";
import { paragraph, strong } from "../dom.js";
import { tablesOf } from "../file/likelihood.js";
import { SECTIONS as OF_ORDERS } from "../file/options.js";
import { choice, text } from "../form/fields.js";
import { count, listed, number } from "../format.js";
import { OF_ANY_FILE, say } from "../messages.js";
import { forget, withFile } from "../origins.js";
import { get } from "../pointer.js";
import { startFrom } from "../subjects.js";
import { HOURS } from "../units.js";
import { calendarOf } from "./calendar.js";
import { ROLES, columnsCard, movementsCard } from "./columns.js";
import { STOREROOM } from "./index.js";
import { someOf } from "./messages.js";
import { isIncomplete, lacks } from "./questions.js";
import { classesIn } from "./scenario.js";

const MOST_BARS = 120;

/** The review says these in its own way. */
const SHOWN_OTHERWISE = ["columns_ignored", "price_missing", "lead_time_missing"];

const UNIT = "Lead times with no unit are in";

const SECTIONS = [
  {
    title: "What the file cannot say",
    more: "More about the file",
    fields: [
      choice("/query/time_unit", UNIT, {
        options: { "": "detect", day: "days", week: "weeks", month: "months" },
      }),
      text("/query/observed_from", "The record begins", { blank: "first row" }),
      text("/query/observed_to", "The record ends", {
        blank: "last row",
        hint: "Write dates as 2025-12-31. Leave out a last month that is not over.",
      }),
      text("/query/sheets", "Sheets", {
        blank: "detect",
        hint: "Put a slash between them.",
        rare: true,
      }),
      ...OF_ORDERS[0].fields.filter(({ pointer }) => /(date_order|encoding)$/.test(pointer)),
    ],
  },
];

const LABELS = new Map([
  ...Object.entries(ROLES),
  ...SECTIONS[0].fields.map(
    ({ pointer, label }) => /** @type {any} */ ([pointer.split("/").at(-1), label]),
  ),
  ["issue_types", "Which rows are issues"],
]);

const BELOW = "under “How the columns were read”";

/** @type {import("../messages.js").Sentences} */
const SENTENCES = {
  ...OF_ANY_FILE,
  issues_missing: `This is an item list. A plan also needs the record of what was issued: a row for each issue, or a column for each month or week. If this file has the issues, mark their date and quantity ${BELOW}.`,
  not_a_storeroom: `No table has items and their issues. If one does, mark its columns ${BELOW}.`,
  no_common_items: ({ issued, listed: inList }) =>
    `No item of the issues, such as “${issued}”, is in the item list, which has names such as “${inList}”. Mark the two columns that match as “Item”, ${BELOW}.`,
  date_order_unclear: "The dates can be read in more than one way. Choose their “Order of dates”.",
  assumed_unit: ({ columns, unit }) =>
    `“${columns[0]}” names no unit, so its lead times were taken as ${unit}s. If they are not, choose what “${UNIT}”.`,
  unknown_movement_types:
    "No type of movement is known to be an issue, so every row was read as one. Check “Which rows are issues”.",
  movements_left_out: ({ types }) =>
    `Movements of other types were left out: ${someOf({ items: types })}. Check “Which rows are issues”.`,
  quantities_assumed: `No column of the issues was read as the quantity, so each row counts as one unit. If one holds it, mark it ${BELOW}.`,
};

const inWords = (message) => say(message, SENTENCES, (name) => LABELS.get(name));

const summary = ({ storeroom, issues }) =>
  `${count(storeroom.items.length, "item")}, with ${count(issues, "issue")} ${calendarOf(storeroom).span()}`;

export const ISSUES = {
  name: "a storeroom’s items or issues",
  path: "storeroom/items",
  sample: ["waterworks-items.csv", "waterworks-issues.csv"],
  sections: SECTIONS,
  cards: [
    { id: "columns-read", title: "How the columns were read" },
    { id: "movements", title: "Which rows are issues" },
    { id: "issues-over-time", title: "The issues over time" },
  ],
  inWords,
  summary,
  warningsOf: ({ warnings }) => warnings.filter(({ code }) => !SHOWN_OTHERWISE.includes(code)),
  refusal: ({ message, errors }) => inWords(errors[0] ?? { message }),
  uses: () => [["Use these items", withStoreroom]],
  readingOf: ({ errors }) => errors[0]?.values,
  optionsFor: () => ({}),

  /** The file that is still to come, if any. */
  lacking({ result, problem }) {
    if (problem) return problem.errors[0]?.code === "issues_missing" && "the record of issues";
    const hasList = result.tables.some(({ role }) => role === "items");
    return !hasList && result.storeroom.items.every(isIncomplete) && "the item list";
  },

  /** Of the files that were `held`, those that hold the half which a new file lacks. */
  companions(attempt, held) {
    const halves = (tables) =>
      new Set(tables.filter(({ role }) => role).map(({ role }) => role === "items"));
    const own = halves(tablesOf(attempt));
    const isWanted = held.lacking ? tablesOf(attempt).length > 0 : ISSUES.lacking(attempt);
    return held.files.filter((_, index) => {
      const theirs = halves(held.tables.filter(({ file }) => file === index));
      return isWanted && theirs.size === 1 && !own.has([...theirs][0]);
    });
  },

  read(post, { values }) {
    const { sheets, ...rest } = get(values, "/query") ?? {};
    const each = (value) =>
      value.constructor === Object
        ? Object.entries(value).map(([field, header]) => `${field}=${header}`)
        : [value].flat();
    const given = Object.entries({ ...rest, sheets: sheets?.split(/\s*\/\s*/) ?? [] });
    return post(
      new URLSearchParams(given.flatMap(([name, value]) => each(value).map((one) => [name, one]))),
    );
  },

  verdict({ storeroom, issues, warnings }) {
    const { items } = storeroom;
    const idle = items.filter((item) => !item.issues?.times.length).length;
    const unknown = {
      price: "prices",
      lead_time: "lead times",
      on_hand: "the stock on hand",
      max: "today’s levels",
    };
    const absent = Object.keys(unknown).filter((field) =>
      items.every((item) => lacks(item, field)),
    );
    const gaps = Object.entries({ price: "price", lead_time: "lead time" }).map(
      ([field, words]) => {
        const found =
          !absent.includes(field) && warnings.find(({ code }) => code === `${field}_missing`);
        return found && `There is no ${words} for ${someOf(found.values)}. `;
      },
    );
    return [
      paragraph(
        "headline",
        ["The storeroom has ", strong(count(items.length, "item")), ", with "],
        [strong(count(issues, "issue")), "."],
      ),
      paragraph(
        "reason",
        `They were issued ${calendarOf(storeroom).span()}. `,
        storeroom.record.period && "Each period’s total counts as one issue. ",
        idle > 0 && `${count(idle, "item was", "items were")} never issued. `,
        absent.length > 0 &&
          `No column was read for ${listed(absent.map((field) => unknown[field]))}. `,
        gaps,
        items.some(isIncomplete) &&
          "The next step asks what to assume for an item with no price or lead time.",
      ),
    ];
  },

  contents: (reading, options, readAgain, files) => ({
    "columns-read": reading.tables && columnsCard(reading, options, readAgain, files),
    movements: movementsCard(reading, options, readAgain),
    "issues-over-time": reading.storeroom && {
      caption:
        "A gap, or a step at either end, may be a fault of the export. The plan would take it for real.",
      figure: issuesFigure(reading.storeroom),
    },
  }),
};

/** A storeroom with the items of the files. The reader's targets and prices stay. */
function withStoreroom(present, { storeroom }, file) {
  const start = startFrom(present, STOREROOM);
  const given = ["items", "time_unit", "record/length", "record/period", "record/starts_on"];
  for (const name of given) forget(start, `/storeroom/${name}`);
  const { items, time_unit, record } = storeroom;
  const constraints = { classes: classesIn(items) };
  return withFile(start, { storeroom: { items, time_unit, record }, constraints }, file);
}

function issuesFigure(storeroom) {
  const { items, record, time_unit } = storeroom;
  const usual =
    (record.length * HOURS[time_unit] < HOURS.year ? HOURS.week : HOURS.month) / HOURS[time_unit];
  const bars = Math.min(
    Math.max(Math.round(record.length / (record.period ?? usual)), 1),
    MOST_BARS,
  );
  const step = record.period
    ? record.period * Math.ceil(record.length / record.period / MOST_BARS - 1e-9)
    : record.length / bars;
  const counts = Array(Math.ceil(record.length / step - 1e-9)).fill(0);
  for (const { issues } of items)
    for (const time of issues?.times ?? []) counts[Math.floor(time / step + 1e-9)] += 1;
  const calendar = calendarOf(storeroom);
  return (look) => ({
    traces: [
      {
        name: "Issues",
        type: "bar",
        x: counts.map((_, at) => calendar.placeOf((at + 0.5) * step)),
        y: counts,
        hovertext: counts.map((issues, at) =>
          hoverText([`From ${calendar.text(at * step)}`, `Issues: ${number(issues)}`]),
        ),
        hoverinfo: "text",
        marker: { color: look.plan },
      },
    ],
    layout: { xaxis: calendar.axis(), yaxis: axis("Issues"), showlegend: false },
    height: 200,
  });
}
