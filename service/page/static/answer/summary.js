// The first card: the answer in words, its figures, and what to know before acting on it.

import { button, byId, el, fill, notice, table } from "../dom.js";
import { inWords } from "../form/messages.js";
import { fieldsOf } from "../form/names.js";
import { allBut, capitalized, number, per } from "../format.js";
import { get, listAt } from "../pointer.js";
import { isSameDesign } from "../scenario.js";
import { comparison, figures, headline, meaningOfDown, named, remedy } from "./words.js";

export function showSummary(answer, actions) {
  fill(
    byId("verdict"),
    el("p", { className: "headline" }, headline(answer)),
    answer.overload && el("p", { className: "remedy" }, remedy(answer)),
    el("p", { className: "comparison" }, comparison(answer)),
    el("p", { className: "hint", id: "meaning-of-down" }, meaningOfDown(answer)),
  );
  fill(
    byId("figures"),
    figures(answer).map(([label, chosen, own]) =>
      el(
        "div",
        {},
        el("dt", {}, label),
        el("dd", {}, chosen),
        el("dd", { className: "own" }, `${answer.ownName}: ${own}`),
      ),
    ),
  );
  // That one is about the stock of the closest design, which an overload leaves unnamed.
  const applies = ({ code }) => !(answer.overload && code === "all_machines_required");
  const warnings = answer.warnings
    .filter(applies)
    .map(({ message }) => notice("warning", inWords(message, answer.scenario)));
  const notices = [...doubts(answer), approximation(answer, actions), ...warnings].filter(Boolean);
  fill(
    byId("warnings"),
    notices.map((each) => el("li", {}, each)),
  );
  fill(byId("verification"), answer.verification && simulated(answer));
  byId("answer").classList.toggle("infeasible", !answer.chosen.feasible);
  byId("answer").classList.remove("outdated");
}

/** Query each value, typed in its field or in a sweep, that was probably not meant. */
function doubts({ scenario }) {
  return [...fieldsOf(scenario)].flatMap(([path, { pointer, name, doubt }]) => {
    if (!doubt) return [];
    const swept = listAt(scenario, "/sweep").filter((axis) => axis?.parameter === path);
    const values = [get(scenario, pointer), ...swept.flatMap((axis) => axis.values)];
    const query = values.map(doubt).find(Boolean);
    return query ? [notice("warning", `“${name}” is a percentage. ${query}`)] : [];
  });
}

function approximation({ method, verification }, { amend }) {
  if (method === "exact") return null;
  return notice(
    "info",
    `These figures are an approximation, by the ${method} diffusion method. `,
    !verification &&
      button("Check them by simulation", () => amend({ verify: true }), { className: "link" }),
  );
}

function simulated({ verification: { best, designs }, unit }) {
  const margin = (halfWidth, suffix = "") =>
    halfWidth === null ? "" : ` ± ${number(Number(halfWidth.toPrecision(2)))}${suffix}`;
  const rows = designs.map((design) => {
    const { cost, cost_half_width, availability, availability_half_width: spread } = design;
    const isBest = best && isSameDesign(best, design);
    return [
      capitalized(named(design)),
      cost === null ? "–" : number(cost) + margin(cost_half_width),
      availability === null
        ? "no outage seen"
        : allBut(1 - availability) + margin(spread && 100 * spread, "%"),
      design.missed_constraints.length
        ? "Misses the target"
        : isBest
          ? el("strong", {}, "Best")
          : "",
    ];
  });
  const title = "Checked by simulation, with 95% margins";
  return [
    el("h3", {}, title),
    table(title, ["Design", `Cost ${per(unit)}`, "Availability", "Verdict"], rows),
  ];
}
