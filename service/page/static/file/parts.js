// A parts list, which /site/parts turns into the parts of a site.

import { paragraph, strong, table } from "../dom.js";
import { always, choice, rows, text } from "../form/fields.js";
import { API_NAME, reworded } from "../form/messages.js";
import { count, duration, listed, number } from "../format.js";
import { get, listAt } from "../pointer.js";
import { withParts } from "../site/scenario.js";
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

const inWords = (message) =>
  reworded(message, [
    [/\btime_unit\b/g, "“Times with no unit are in”"],
    [/\bin columns\b/g, "under “Add a column to name”"],
    [API_NAME, (name) => (ROLES[name] ? `“${ROLES[name]}”` : name.replaceAll("_", " "))],
  ]);

export const PARTS = {
  path: "site/parts",
  sample: "tram-depot-parts.csv",
  sections: SECTIONS,
  cards: [
    { id: "first-parts", title: "The first parts, as they were read" },
    { id: "part-columns", title: "How the columns were read" },
  ],
  inWords,
  optionsFor: () => ({}),
  summary: ({ parts }) => count(parts.length, "kind of part", "kinds of part"),
  notesOf: ({ warnings }) =>
    warnings.map(({ code, message }) => ({ code, message: inWords(message) })),
  refusal: ({ message }) => inWords(message),
  uses: () => [["Use this list", withParts]],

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
