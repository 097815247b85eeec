// The first rows of a file, under a menu for each column's role.

import { el, select, table } from "../dom.js";
import { FILTER_ROLES } from "./filters.js";
import { ROLES } from "./options.js";

const UNUSED = "";

/** `reading` is a result of /fit, or what came with its refusal. */
export function columnsTable(
  { preview, columns, open_roles: open = [], row_filters: filters },
  options,
  readAgain,
) {
  // A date may stand in several columns.
  const headersOf = (name) => (preview.header.includes(name) ? [name] : (name?.split(" + ") ?? []));
  const roleOf = (header) =>
    Object.keys(ROLES).find((role) => headersOf(columns[role]).includes(header));
  const headings = preview.header.map((header, index) => {
    const filter = filters?.find(({ column }) => column === header)?.role;
    // To the options, a flag is a type of work.
    const before = roleOf(header) ?? (filter && (filter === "status" ? filter : "work_type"));
    const choose = (role) => {
      // An empty option says that no column has the role. With none, it is looked for again.
      if (before) options.type(`/query/${before}_column`, role === UNUSED ? "" : undefined);
      if (role !== UNUSED) options.type(`/query/${role}_column`, header);
      // The ticks were those of another column.
      if ([before, role].includes("work_type")) options.type("/query/breakdown_values", undefined);
      options.show(options.values);
      readAgain();
    };
    const labels = filter ? { ...ROLES, [before]: FILTER_ROLES[filter] ?? ROLES[before] } : ROLES;
    const roles = [[UNUSED, "Not used"], ...Object.entries(labels)];
    const menu = select(`column-${index}`, roles, before ?? UNUSED, choose);
    menu.setAttribute("aria-label", `Role of the column ${header}`);
    menu.classList.toggle("used", Boolean(before));
    menu.classList.toggle(
      "candidate",
      open.some(({ candidates }) => candidates.includes(header)),
    );
    return [menu, el("span", {}, header)];
  });
  const rows = preview.rows.map((cells, index) => [String(preview.lines[index]), ...cells]);
  return table("The first rows", ["Line", ...headings], rows);
}

/** The roles in a sentence, since a wide table may hide some. */
export function rolesText({ columns }) {
  const used = Object.entries(ROLES).filter(([role]) => columns[role]);
  return used.map(([role, label]) => `${label}: “${columns[role]}”. `).join("");
}

/** For each role that the file leaves open, a menu of the columns that could have it. */
export function openRoles({ preview, open_roles: open = [] }, options, readAgain) {
  return open.map(({ role, option, candidates }) => {
    const headers = [...new Set([...candidates, ...preview.header])];
    const choices = [...headers, ""];
    const texts = [...headers, "No column says so"];
    const choose = (index) => {
      options.type(`/query/${option}`, choices[Number(index)]);
      readAgain();
    };
    const entries = [
      ["ask", "Choose a column"],
      ...texts.map((text, index) => [String(index), text]),
    ];
    const menu = select(`open-${role}`, entries, "ask", choose);
    menu.options[0].disabled = true;
    const label = el("label", { htmlFor: menu.id }, `Which column is “${ROLES[role]}”?`);
    return el("div", { className: "open-role" }, label, menu);
  });
}
