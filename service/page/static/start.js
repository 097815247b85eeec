// Before there is an answer: the ways to start, where the numbers are from, and what is missing.

import { bullets, byId, fill, link, notice, refill } from "./dom.js";
import { NAMES, originOf, titleOf } from "./examples.js";
import { get, has } from "./pointer.js";
import { exampleWarning } from "./sources.js";

const focusForm = () => byId("fields").querySelector("input").focus();

/** Make every button that starts a scenario work. Each names what it does in `data-start`. */
export function offerStarts({ upload, onBlank, onExample }) {
  const starts = {
    form: focusForm,
    blank: () => onBlank().then(focusForm),
    example: ({ example }) => onExample(example),
    orders: () => upload.choose("orders"),
    "sample-orders": () => upload.takeSample("orders"),
    parts: () => upload.choose("parts"),
    "sample-parts": () => upload.takeSample("parts"),
  };
  addEventListener("click", ({ target }) => {
    const pressed = target instanceof HTMLElement && target.dataset;
    if (pressed && pressed.start) starts[pressed.start](pressed);
  });
  const menu = byId("examples");
  menu.append(...NAMES.map((name) => new Option(titleOf(name), name)));
  menu.onchange = () => onExample(menu.value);
}

/** Show the welcome on a blank form, and on any other what it still needs. */
export function showStart({ isBlank, missing }, focus) {
  byId("welcome").hidden = !isBlank;
  byId("needed").hidden = isBlank || !missing.length;
  const items = missing.map(({ name, input }) => link(name, () => focus(input)));
  fill(byId("needed-list"), bullets(items));
  if (!missing.length) return;
  for (const result of byId("plan-view").querySelectorAll(".result, #detail")) result.hidden = true;
}

/** Say which example or file the numbers are from. */
export function showOrigin(scenario, subject, upload) {
  byId("examples").value = originOf(scenario) ?? "";
  const warning = exampleWarning(scenario, subject);
  const startOwn = link("Start with your own", null, { id: "start-own", "data-start": "blank" });
  refill(byId("example"), warning && notice("info", warning, " ", startOwn));
  const file = get(scenario, "/page/file");
  const review =
    upload.canReview(scenario) && link("Review it", () => upload.review(), { id: "review" });
  refill(byId("source"), file && notice("info", `From ${file.name}: ${file.summary}. `, review));
  byId("drop-orders").hidden = has(scenario, "/site");
  byId("drop-parts").hidden = !has(scenario, "/site");
}
