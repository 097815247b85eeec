// The first card: the answer in words, its figures, and what to know before acting on it.

import { button, byId, el, fill, notice, table } from "../dom.js";
import { inWords } from "../form/names.js";
import { allBut, capitalized, number, per } from "../format.js";
import { isSameDesign } from "../scenario.js";
import { comparison, figures, headline, named } from "./words.js";

export function showSummary(answer, actions) {
  fill(
    byId("verdict"),
    el("p", { className: "headline" }, headline(answer)),
    el("p", { className: "comparison" }, comparison(answer)),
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
  const warnings = answer.warnings.map(({ message }) =>
    notice("warning", inWords(message, answer.scenario)),
  );
  const notices = [approximation(answer, actions), ...warnings].filter(Boolean);
  fill(
    byId("warnings"),
    notices.map((each) => el("li", {}, each)),
  );
  fill(byId("verification"), answer.verification && simulated(answer));
  byId("answer").classList.toggle("infeasible", !answer.chosen.feasible);
  byId("answer").classList.remove("outdated");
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
