// How sure the plan is, and what being surer costs.

import { el, link, paragraph, strong, table } from "../../dom.js";
import {
  allBut,
  capitalized,
  chance,
  count,
  listed,
  number,
  per,
  percentage,
  rounded,
  shift,
} from "../../format.js";
import { get } from "../../pointer.js";
import { isSameDesign, named } from "../designs.js";

const LITTLE_MARGIN = 1.05;

/** The sentences, for the card and for the report. A plan's replay has its margins beside it. */
export function surenessWords(answer) {
  const { request, plan } = answer;
  const margins = !plan.replay && marginWords(answer);
  if (request.constraints && Number.isFinite(plan.assurance))
    return [assurance(answer), margins, surer(answer), moreData(answer), method(answer)];
  const isTight = plan.margins && marginOf(plan, "failure_rate") < LITTLE_MARGIN;
  return ["The times are taken as exact. ", margins, isTight && nextUp(answer), method(answer)];
}

export function surenessCard(answer, { amend }) {
  const { plan, request, verification } = answer;
  const isApproximate = !["exact", "simulation"].includes(answer.method);
  const ask = "To get the chance that the plan holds, ";
  return {
    body: [
      paragraph(
        "",
        surenessWords(answer),
        isApproximate &&
          !verification &&
          link("Check it by simulation", () => amend("/verify", true)),
      ),
      !Number.isFinite(plan.assurance) &&
        request.constraints &&
        paragraph(
          "hint",
          ask,
          "start from work orders, or fill in “How well the times are known”.",
        ),
      request.constraints && answer.confidence_levels?.length && levels(answer, amend),
      verification && simulated(answer),
    ],
  };
}

function assurance({ plan, request: { fleet } }) {
  const counted = (block, what) =>
    fleet[block].sample_size && count(fleet[block].sample_size, what);
  const sample = listed([counted("failure", "breakdown"), counted("repair", "repair")]);
  return [
    sample && `The times are estimates, from ${sample}. `,
    plan.replay
      ? "Allowing for the bursts, drift and long repairs in the file, the chance that this plan meets the target in a coming period as long as the file is "
      : "Allowing for that, the chance that this plan meets the target is ",
    strong(chance(plan.assurance)),
    ". ",
  ];
}

function surer({ plan, money, confidence_levels: levels }) {
  const next = levels?.find(({ confidence, design }) => design && confidence > plan.assurance);
  if (!next || money.of(next.design) <= money.of(plan)) return null;
  const extra = number(money.of(next.design) - money.of(plan));
  return `Being ${percentage(next.confidence)} sure takes ${named(next.design)}, for ${extra} ${money.when} more. `;
}

/** More records would not take the bursts out of a history. */
function moreData({ plan, money, best_at_known_rates: known, isPicked }) {
  const saving = known && !isPicked && !plan.replay ? money.of(plan) - money.of(known) : 0;
  return (
    saving > 0 &&
    `If more records bore the estimates out, you could save ${number(saving)} ${money.when}. `
  );
}

/** The lesser of the model's margin and the history's. Null stands for a very large one. */
const marginOf = ({ margins }, name) =>
  Math.min(margins[name] ?? Infinity, margins.replay?.[name] ?? Infinity);

export function marginWords({ plan }) {
  if (!plan.margins) return null;
  const grown = (name, more, times) => {
    const factor = marginOf(plan, name);
    if (factor >= 2)
      return strong(`${number(Math.floor(10 * Math.min(factor, 1000)) / 10)} times ${times}`);
    return strong(`${Math.floor(shift(factor, 2)) - 100}% ${more}`);
  };
  const failures = ["breakdowns come up to ", grown("failure_rate", "more often", "as often")];
  const repairs = [", or if repairs take up to ", grown("repair_time", "longer", "as long")];
  const isTight = marginOf(plan, "failure_rate") < LITTLE_MARGIN;
  return [
    isTight ? ["The plan has ", strong("little margin"), ". It "] : "The plan still ",
    "meets the target if ",
    failures,
    plan.margins.repair_time !== null && repairs,
    ". ",
  ];
}

function nextUp({ frontier, plan, money, service }) {
  const next = frontier.find((design) => service.shortfall(design) < service.shortfall(plan));
  if (!next || money.of(next) <= money.of(plan)) return null;
  const extra = `${number(money.of(next) - money.of(plan))} ${money.when} more`;
  return `The next plan up has ${named(next)}, and reaches ${service.text(next)} for ${extra}. `;
}

function method({ method: name, plan, service }) {
  if (name === "exact") return "";
  if (name !== "simulation")
    return "The figures come from an approximation, since the times are not purely random. ";
  const spread = get(plan, `/half_widths/${service.measure}`);
  const within = spread ? `, to within ${number(rounded(100 * spread, 2))} points` : "";
  return `The figures come from simulating the fleet${within}. `;
}

function levels({ confidence_levels: all, plan, money }, amend) {
  if (all.every(({ design }) => design && isSameDesign(design, plan))) return null;
  const rows = all.map(({ confidence, design }) => {
    const level = percentage(confidence);
    if (!design) return [level, "No plan was found", "–", ""];
    const extra = money.of(design) - money.of(plan);
    const choose = link("Choose", () => amend("/constraints/confidence", confidence), {
      "aria-label": `Choose to be ${level} sure`,
      id: `confidence-${Math.round(100 * confidence)}`,
    });
    return [
      level,
      capitalized(named(design)),
      isSameDesign(design, plan)
        ? strong("This plan")
        : `${extra < 0 ? "−" : "+"}${number(Math.abs(extra))}`,
      !isSameDesign(design, plan) && choose,
    ];
  });
  const headings = [
    "To be this sure",
    "Have",
    `${money.label}, against this plan`,
    el("span", { className: "unseen" }, "Choose"),
  ];
  return table("What being surer costs", headings, rows);
}

function simulated({ verification: { best, designs }, unit }) {
  const margin = (halfWidth, suffix = "") =>
    halfWidth === null ? "" : ` ± ${number(rounded(halfWidth, 2))}${suffix}`;
  const rows = designs.map((design) => {
    const { cost, cost_half_width, availability, availability_half_width: spread } = design;
    return [
      capitalized(named(design)),
      cost === null ? "–" : number(cost) + margin(cost_half_width),
      availability === null
        ? "no outage seen"
        : allBut(1 - availability) + margin(spread && 100 * spread, "%"),
      design.missed_constraints.length
        ? "Misses the target"
        : best && isSameDesign(best, design) && strong("Best"),
    ];
  });
  const title = "Checked by simulation, with 95% margins";
  return el(
    "div",
    { id: "verification" },
    el("h3", {}, title),
    table(title, ["Plan", `Cost ${per(unit)}`, "Availability", "Verdict"], rows),
  );
}
