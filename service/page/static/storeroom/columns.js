// The review's menus: what each column of a storeroom's files holds, and what each movement is.

import { el, link, paragraph, select, table } from "../dom.js";
import { count, number } from "../format.js";
import { get, has } from "../pointer.js";

const UNUSED = "";

/** What a column of an item list can be, by the API's name for it. */
const OF_ITEMS = {
  name: "Item",
  description: "Description",
  price: "Price",
  price_unit: "Units that the price is for",
  lead_time: "Lead time",
  min: "Min today",
  max: "Max today",
  order_quantity: "Order quantity today",
  on_hand: "On hand",
  on_order: "On order",
  pack_size: "Pack size",
  min_order: "Smallest order",
  class: "Class",
  min_fill_rate: "The item’s own target",
  since: "In use since",
};

const OF_MOVEMENTS = {
  date: "Date of the issue",
  quantity: "Quantity issued",
  movement_type: "Type of movement",
  amount: "Value of the issue",
};

const { name, description, price, price_unit, lead_time } = OF_ITEMS;
const OF_ISSUES = {
  name,
  ...OF_MOVEMENTS,
  description,
  price,
  price_unit,
  lead_time,
  class: OF_ITEMS.class,
};

export const ROLES = { ...OF_ITEMS, ...OF_MOVEMENTS };

const TITLES = {
  items: "The item list",
  periods: "Items, with their issues by period",
  issues: "The record of issues",
};

/** The options that hold the reader's corrections. */
const CORRECTIONS = ["columns", "issue_columns", "issue_types", "return_types"].map(
  (option) => `/query/${option}`,
);

export function columnsCard({ tables }, options, readAgain, files) {
  const undo = () => {
    for (const pointer of CORRECTIONS) options.type(pointer, undefined);
    readAgain();
  };
  const isCorrected = CORRECTIONS.some((pointer) => has(options.values, pointer));
  const parts = tables.map((each, index) => {
    const place = [files[each.file].name, each.sheet].filter(Boolean).join(", ");
    const title = `${TITLES[each.role] ?? "Not recognised"}: ${place}`;
    const rows = columnRows(each, `column-${index}`, options, readAgain);
    return [el("h3", {}, title), table(title, ["Column", "Read as", "First rows"], rows)];
  });
  return {
    caption: "If a column was misread, choose what it holds.",
    body: [
      el("div", { className: "roles" }, parts),
      isCorrected && paragraph("hint", link("Undo my corrections", undo)),
    ],
  };
}

function columnRows(
  { role, header, columns, period_columns: periods, first_rows },
  id,
  options,
  readAgain,
) {
  // What passes for an item list may be issues whose dates were not found.
  const labels = { issues: OF_ISSUES, periods: OF_ITEMS }[role] ?? ROLES;
  const optionsOf = (field) =>
    role === "issues" || field in OF_MOVEMENTS
      ? ["issue_columns"]
      : ["columns", ...(!role && field in OF_ISSUES ? ["issue_columns"] : [])];
  const say = (field, value) =>
    optionsOf(field).forEach((option) => options.type(`/query/${option}/${field}`, value));
  const fieldOf = (heading) =>
    Object.keys(labels).find(
      (field) => get(options.values, `/query/${optionsOf(field)[0]}/${field}`) === heading,
    ) ?? Object.keys(labels).find((field) => columns[field] === heading);
  const sample = (at) =>
    first_rows
      .map((cells) => cells[at])
      .filter(Boolean)
      .join(" · ");
  return header.flatMap((heading, at) => {
    if (at === periods[0])
      return [
        [
          `${heading} to ${header[periods.at(-1)]}`,
          `Issues in ${count(periods.length, "period")}`,
          sample(at),
        ],
      ];
    if (periods.includes(at)) return [];
    const before = fieldOf(heading);
    const choose = (field) => {
      // An empty option says that no column holds the field. With none, it is looked for again.
      if (before) say(before, field === UNUSED ? "" : undefined);
      if (field !== UNUSED) say(field, heading);
      if ([before, field].includes("movement_type"))
        for (const pointer of CORRECTIONS.slice(2)) options.type(pointer, undefined);
      readAgain();
    };
    const menu = select(
      `${id}-${at}`,
      [[UNUSED, "Not used"], ...Object.entries(labels)],
      before ?? UNUSED,
      choose,
    );
    menu.setAttribute("aria-label", `Role of the column ${heading}`);
    menu.classList.toggle("used", Boolean(before));
    return [[heading, menu, sample(at)]];
  });
}

const MOVEMENTS = { issue: "An issue", return: "A return", other: "Left out" };

export function movementsCard({ movement_types: types = [] }, options, readAgain) {
  const rows = types.map((type, index) => {
    const choose = (chosen) => {
      for (const kind of ["issue", "return"]) {
        const values = types
          .filter((each) => each.value && (each === type ? chosen : each.read_as) === kind)
          .map(({ value }) => value);
        options.type(`/query/${kind}_types`, values);
      }
      readAgain();
    };
    const labels = { ...MOVEMENTS, ...(type.read_as === "receipt" && { other: "A receipt" }) };
    const now = type.read_as in labels ? type.read_as : "other";
    const menu = select(`movement-${index}`, Object.entries(labels), now, choose);
    menu.setAttribute("aria-label", `Movements of the type ${type.value}`);
    menu.classList.toggle("used", now !== "other");
    // There must be some issues, and a blank has no name by which to ask for it.
    const isLast = now === "issue" && types.filter(({ read_as }) => read_as === now).length === 1;
    menu.disabled = isLast || !type.value;
    return [type.value || "(blank)", menu, number(type.count)];
  });
  return (
    types.length > 1 && {
      caption: "Only issues count as demand. A return is taken off the issue before it.",
      body: el(
        "div",
        { className: "roles" },
        table("Types of movement", ["Type", "Read as", "Rows"], rows),
      ),
    }
  );
}
