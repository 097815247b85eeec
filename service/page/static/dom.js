// Making elements. A string always becomes a text node, so no data is ever read as markup.

/**
 * An element of index.html, or one that the page has made.
 * @param {string} id
 * @returns {any}
 */
export const byId = (id) => document.getElementById(id);

/**
 * Make an element, leaving out empty children. `role` and hyphenated names are attributes.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> & {[name: `${string}-${string}`]: string}} [properties]
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, properties, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties ?? {})) {
    if (name.includes("-") || name === "role") element.setAttribute(name, String(value));
    else element[name] = value;
  }
  return fill(element, ...children);
}

/**
 * Replace an element's children, leaving out the empty ones.
 * @template {Element} Filled
 * @param {Filled} element
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** As `fill`, but a control that is made anew with the same id keeps the focus. */
export function refill(element, ...children) {
  const focused = document.activeElement?.id;
  fill(element, ...children);
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

export const button = (text, onclick, properties = {}) =>
  el("button", { type: "button", onclick, ...properties }, text);

/** A button that looks like a link. */
export const link = (text, onclick, properties = {}) =>
  button(text, onclick, { className: "link", ...properties });

export const strong = (text) => el("strong", {}, text);

export const paragraph = (className, ...children) => el("p", { className }, children);

/** @param {"info" | "warning" | "fault"} kind */
export const notice = (kind, ...children) => paragraph(`notice ${kind}`, children);

export const bullets = (items) =>
  el(
    "ul",
    { className: "bullets" },
    items.map((item) => el("li", {}, item)),
  );

export const folded = (title, ...children) => el("details", {}, el("summary", {}, title), children);

/**
 * A menu. It also lists a value that it does not know, so that none is hidden or lost.
 * @param {string} id
 * @param {Iterable<any>} options pairs of a value and its text
 * @param {string} value
 * @param {(value: string) => void} onChoose
 */
export function select(id, options, value, onChoose) {
  const all = new Map(options);
  if (!all.has(value)) all.set(value, value);
  const menu = el("select", { id, onchange: () => onChoose(menu.value) });
  menu.append(...Array.from(all, ([key, text]) => new Option(text, key, false, key === value)));
  return menu;
}

/** A table whose rows each begin with their heading. It scrolls by itself if it is too wide. */
export function table(label, headings, rows) {
  const head = headings.map((text) => el("th", { scope: "col" }, text));
  const body = rows.map(([first, ...rest]) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, first),
      rest.map((cell) => el("td", {}, cell)),
    ),
  );
  return el(
    "div",
    { className: "scroller", tabIndex: 0, role: "group", "aria-label": label },
    el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, body)),
  );
}

export const MOST_ROWS = 200;

/** A table of as many entries as can be read, from `start` on. `row` makes the cells of one. */
export function longTable(label, headings, entries, row, start = 0) {
  const rows = entries.slice(start, start + MOST_ROWS).map((entry, at) => row(entry, start + at));
  const rest = `These are ${MOST_ROWS} of ${entries.length.toLocaleString("en")}. The CSV has them all.`;
  return [table(label, headings, rows), rows.length < entries.length && paragraph("hint", rest)];
}

let toastTimer;

/** Say something for a few seconds. */
export function toast(text, seconds = 4) {
  clearTimeout(toastTimer);
  byId("toast").textContent = text;
  toastTimer = setTimeout(() => fill(byId("toast")), seconds * 1000);
}
