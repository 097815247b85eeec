// Before there is an answer: the ways to start, where the numbers are from, and what is missing.

import { bullets, button, byId, fill, link, notice, refill } from "./dom.js";
import { NAMES, titleOf } from "./examples.js";
import { get } from "./pointer.js";
import { exampleWarning } from "./subjects.js";

const focusForm = () => byId("fields").querySelector("input").focus();

/** Make every button that starts a scenario work. Each names what it does in `data-start`. */
export function offerStarts({ upload, onBlank, onExample }) {
  const starts = {
    form: focusForm,
    blank: () => onBlank().then(focusForm),
    example: ({ example }) => onExample(example),
    file: ({ kind }) => upload.choose(kind),
    sample: ({ kind }) => upload.takeSample(kind),
  };
  addEventListener("click", ({ target }) => {
    const pressed = target instanceof HTMLElement && target.dataset;
    if (pressed && pressed.start) starts[pressed.start](pressed);
  });
  const menu = byId("examples");
  const choice = (name) =>
    button(titleOf(name), null, { "data-start": "example", "data-example": name });
  fill(menu.lastElementChild, NAMES.map(choice));
  addEventListener(
    "click",
    ({ target }) => target === menu.firstElementChild || (menu.open = false),
  );
  menu.addEventListener("keydown", ({ key }) => key === "Escape" && (menu.open = false));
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
  const warning = exampleWarning(scenario);
  const startOwn = link("Start with your own", null, { id: "start-own", "data-start": "blank" });
  refill(byId("example"), warning && notice("info", warning, " ", startOwn));
  const file = get(scenario, "/page/file");
  const review =
    upload.fileOf(scenario) && link("Review it", () => upload.review(), { id: "review" });
  refill(byId("source"), file && notice("info", `From ${file.name}: ${file.summary}. `, review));
  fill(byId("invitation"), subject.file.invitation);
  byId("choose-file").dataset.kind = subject.file.kind;
}
