// The columns that keep rows out of a fit, each with a list of its values to tick.

import { el, fill, link, paragraph } from "../dom.js";
import { count } from "../format.js";

/** What each such column is, by the API's name for it. */
export const FILTER_ROLES = {
  work_type: "Type of work",
  breakdown_flag: "Marks breakdowns",
  planned_flag: "Marks planned work",
  status: "Status of the order",
};

const quoted = (value) => `"${value.replaceAll('"', '""')}"`;

export function filtersCard({ row_filters: filters }, options) {
  if (!filters?.length) return null;
  return {
    caption:
      "Only the rows with a ticked value count. Untick planned work, and all else that is no breakdown.",
    body: filters.map((filter, index) => tickList(filter, `filter-${index}`, options)),
  };
}

function tickList({ column, role, values }, id, options) {
  // The service knows which statuses cancel an order, and can only be told to ignore them all.
  const isStatus = role === "status";
  const error = el("p", { className: "error", role: "alert" });
  const onchange = () => {
    const ticked = values.filter((_, index) => ticks[index].checked);
    fill(error, !ticked.length && "Tick at least one.");
    if (!ticked.length) return;
    options.type("/query/work_type_column", column);
    options.type("/query/breakdown_values", ticked.map(({ value }) => quoted(value)).join(","));
    options.rebuild();
  };
  const ticks = values.map(({ counts_as_failure: checked }, index) =>
    el("input", { type: "checkbox", id: `${id}-${index}`, checked, disabled: isStatus, onchange }),
  );
  const ignore = () => {
    options.type("/query/status_column", "");
    options.rebuild();
  };
  return el(
    "fieldset",
    { className: "ticks" },
    el("legend", {}, `${FILTER_ROLES[role] ?? role}: “${column}”`),
    values.map(({ value, count: rows }, index) =>
      el(
        "label",
        {},
        ticks[index],
        `${value || "(blank)"} `,
        el("span", { className: "hint" }, count(rows, "row")),
      ),
    ),
    isStatus ? paragraph("hint", link("Count the rows of every status", ignore)) : error,
  );
}
