// Making elements. A string always becomes a text node, so no data is ever read as markup.

export const byId = (id) => document.getElementById(id);

/** Make an element, leaving out empty children. `role` and hyphenated names are attributes. */
export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") element.setAttribute(name, value);
    else element[name] = value;
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const button = (text, onclick, properties = {}) =>
  el("button", { type: "button", onclick, ...properties }, text);

export const notice = (kind, ...children) => el("p", { className: `notice ${kind}` }, children);

/** A table whose rows each begin with their heading. It scrolls by itself if it is too wide. */
export function table(label, headings, rows) {
  const head = el(
    "tr",
    {},
    headings.map((text) => el("th", { scope: "col" }, text)),
  );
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
    el("table", {}, el("thead", {}, head), el("tbody", {}, body)),
  );
}

let toastTimer;

/** Say something for a few seconds. */
export function toast(text, seconds = 4) {
  clearTimeout(toastTimer);
  byId("toast").textContent = text;
  toastTimer = setTimeout(() => fill(byId("toast")), seconds * 1000);
}
