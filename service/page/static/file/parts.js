// A parts list, which /site/parts turns into the parts of a site.

import { el, paragraph, strong, table } from "../dom.js";
import { always, choice, rows, text } from "../form/fields.js";
import { count, duration, listed, number } from "../format.js";
import { OF_ANY_FILE, say } from "../messages.js";
import { forget, offer, put, withFile } from "../origins.js";
import { get, listAt } from "../pointer.js";
import { SITE } from "../site/index.js";
import { startFrom } from "../subjects.js";
import { TEXT_OPTIONS, unitOptions } from "./options.js";

const FIRST_PARTS = 10;

/** What a column can be, by the API's name for it. */
const ROLES = {
  name: "Part",
  fleet: "Fleet",
  quantity: "Units in a machine",
  mean_life: "Time between failures",
  failure_rate: "Failure rate",
  outside_demand: "Demand from outside",
  crew: "Crew",
  repair_time: "Time to repair",
  repair_rate: "Repair rate",
  repair_scv: "Variability of repairs",
  repair_distribution: "Shape of repairs",
  transit_time: "Time in transit",
  swap_time: "Time to fit",
  scrap_probability: "Share scrapped",
  lead_time: "Lead time",
  price: "Price",
  price_unit: "Units that the price is for",
  spares: "Spares today",
  min_spares: "Fewest spares",
  max_spares: "Most spares",
  unit: "Unit of time",
};

const SECTIONS = [
  {
    title: "What the file cannot say",
    more: "More about the file",
    fields: [
      choice("/query/time_unit", "Times with no unit are in", unitOptions("hours, unless said")),
      rows("/query/columns", "Column to name", {
        fields: (index) => [
          text(`/query/columns/${index}/header`, "The column headed", { needed: always }),
          choice(`/query/columns/${index}/role`, "Holds", { options: ROLES }),
        ],
        fresh: () => ({ role: "name" }),
      }),
      ...TEXT_OPTIONS,
    ],
  },
];

const NAME_IT = "use “Add a column to name”.";

const quoted = (names) => listed(names.map((name) => `“${name}”`));

const LABELS = new Map([...Object.entries(ROLES), ["time_unit", "Times with no unit are in"]]);

/** @type {import("../messages.js").Sentences} */
const SENTENCES = {
  ...OF_ANY_FILE,
  work_orders: "This file holds work orders, and not a list of parts.",
  storeroom_list: `No column says how often a part fails. If one does, ${NAME_IT}`,
  missing_column: ({ fields }) =>
    `No column was found for “${ROLES[fields[0]]}”. If the file has one, ${NAME_IT}`,
  columns_ignored: ({ headers }) =>
    `These columns were not read: ${quoted(headers)}. To have one read, ${NAME_IT}`,
  rival_columns: ({ header, rivals }) =>
    `“${header}” was read, though ${quoted(rivals)} could say the same. To have another read, ${NAME_IT}`,
  no_lead_time: `No column was read as the lead time, so new parts arrive at once. If the file has one, ${NAME_IT}`,
  other_sheets: ({ sheet, others }) =>
    `Only the sheet “${sheet}” was read, though ${quoted(others)} may list parts too. Name another under “Sheet”.`,
};

const inWords = (message) => say(message, SENTENCES, (name) => LABELS.get(name));

export const PARTS = {
  name: "a parts list",
  path: "site/parts",
  sample: "tram-depot-parts.csv",
  sections: SECTIONS,
  cards: [
    { id: "first-parts", title: "The first parts, as they were read" },
    { id: "part-columns", title: "How the columns were read" },
  ],
  inWords,
  summary: ({ parts }) => count(parts.length, "kind of part", "kinds of part"),
  warningsOf: ({ warnings }) => warnings,
  refusal: ({ message, errors }) =>
    errors.length > 1
      ? errors.map((error) => [inWords(error), el("br")])
      : inWords(errors[0] ?? { message }),
  uses: () => [["Use this list", withParts]],

  /** A list is loaded again after each change to it, often under a new name. */
  optionsFor(scenario) {
    const [options, pointer] = [{}, "/query/time_unit"];
    const unit = get(scenario, `/page/file/options${pointer}`);
    if (unit) put(options, pointer, unit, "typed");
    return options;
  },

  read(post, { values }) {
    const { columns, ...rest } = get(values, "/query") ?? {};
    const named = listAt(values, "/query/columns").map(({ role, header = "" }) => [
      "columns",
      `${role}=${header}`,
    ]);
    return post(new URLSearchParams([...Object.entries(rest), ...named]));
  },

  verdict: (list) => [
    paragraph("headline", "The list has ", strong(PARTS.summary(list)), "."),
    paragraph(
      "reason",
      list.fleets.length > 0 && `They are fitted to ${listed(list.fleets)}. `,
      list.crews.length > 0 && `They are repaired by ${listed(list.crews)}.`,
    ),
  ],

  contents: (list) => ({
    "first-parts": { body: partsTable(list) },
    "part-columns": {
      caption: "To correct one, use “Add a column to name”.",
      body: table(
        "How the columns were read",
        ["Column", "Read as"],
        Object.entries(list.columns).map(([role, header]) => [header, ROLES[role] ?? role]),
      ),
    },
  }),
};

/** A site with the parts of a list. What the reader has said of its fleets and crews stays. */
function withParts(present, { time_unit, parts, fleets, crews }, file) {
  const start = startFrom(present, SITE, { keepsEditedExample: true });
  for (const pointer of ["/site/parts", "/site/time_unit"]) forget(start, pointer);
  for (const fleet of listAt(start, "/site/fleets"))
    for (const ofAKind of ["failure", "repair", "planned_work"]) delete fleet[ofAKind];
  const named = (names) => names.map((name) => ({ name }));
  const site = { time_unit, fleets: named(fleets), crews: named(crews), parts };
  const scenario = withFile(start, { site }, file);
  offer(
    scenario,
    { search: { spares: true, ...(crews.length && { repairmen: true }) } },
    "default",
  );
  return scenario;
}

function partsTable({ parts, time_unit }) {
  const mean = (block) =>
    block ? duration(block.mean_time ?? 1 / block.rate, block.unit ?? time_unit) : "–";
  const rows = parts
    .slice(0, FIRST_PARTS)
    .map((part) => [
      part.name,
      listed(listAt(part, "/fitted").map(({ fleet, quantity = 1 }) => `${fleet} × ${quantity}`)),
      mean(part.failure),
      part.repair ? (part.repair.crew ?? "A vendor") : "Replaced",
      mean(part.repair),
      duration(part.lead_time ?? 0, part.unit ?? time_unit),
      number(part.price ?? 0),
    ]);
  const headings = [
    ROLES.name,
    "Fitted to",
    ROLES.mean_life,
    "Repaired by",
    ROLES.repair_time,
    ROLES.lead_time,
    ROLES.price,
  ];
  return table("The first parts", headings, rows);
}
