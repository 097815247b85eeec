// What the form asks about a site. The parts themselves come from a list.

import * as field from "../form/fields.js";
import {
  REPORT,
  budget,
  downtimePrice,
  holdingRate,
  shiftsHint,
  yearlyPay,
} from "../form/shared.js";
import { get, has, listAt } from "../pointer.js";
import { chosenMeaning, furtherTargets, hasTarget, targetFields } from "../targets.js";
import { isStaffed } from "./crews.js";
import { MEANINGS } from "./targets.js";

const { always, notNegative, choice, flag, hours, number, percent, rate, rows, timing, whole } =
  field;

/** Of the machines down. It takes a ninth of the time of the API's 1%, and the answer gives its margin. */
export const USUAL_PRECISION = 0.03;

const isSearched = (name) => (scenario) => get(scenario, `/search/${name}`);
const hasAny = (list) => (scenario) => listAt(scenario, `/site/${list}`).length > 0;

const notFree = (isBound, what) => (price, scenario) =>
  notNegative(price) ||
  (price === 0 &&
    isBound(scenario) &&
    `This must be above 0, or the plan could take any number of ${what}.`);

/** The fields of one entry of a list, each named after it. */
const entryFields = (list, fieldsAt) => (index, scenario) => {
  const at = `/site/${list}/${index}`;
  return fieldsAt(at, scenario).map((each) => ({
    ...each,
    name: `${get(scenario, `${at}/name`)}: ${each.name.toLowerCase()}`,
  }));
};

/** Those of a kind of machine from work orders. */
const timesOf = (at) => [
  timing(`${at}/failure`, "One breaks down every", {
    rateLabel: "One breaks down",
    name: "Time between breakdowns",
    hint: "Count running time only.",
    needed: always,
  }),
  timing(`${at}/repair`, "Mending one takes", {
    rateLabel: "A repairman finishes",
    name: "Time to mend",
    needed: always,
  }),
];

const fleetFields = (at, scenario) => [
  whole(`${at}/machines`, "Machines that should run", { name: "Machines", needed: always }),
  ...(has(scenario, `${at}/failure`) ? timesOf(at) : []),
  whole(`${at}/min_operating`, "Fewest that must run", {
    blank: "all",
    shown: (scenario) =>
      chosenMeaning(scenario) === "availability" || has(scenario, `${at}/min_operating`),
  }),
  hours(`${at}/operating_hours`, "Machines run", { name: "Hours" }),
  whole(`${at}/spare_machines`, "Spare machines today", { blank: "0" }),
  number(`${at}/price`, "A spare machine costs", {
    name: "Price of a spare machine",
    unit: "to buy",
    needed: isSearched("spare_machines"),
    fault: notFree(isSearched("spare_machines"), "spare machines"),
    shown: (scenario) =>
      ["/search/spare_machines", `${at}/spare_machines`, `${at}/price`].some((each) =>
        get(scenario, each),
      ),
  }),
];

/** The machines' hours, if every fleet keeps the same. */
function commonHours(scenario) {
  const all = listAt(scenario, "/site/fleets").map((fleet) => fleet?.operating_hours);
  return new Set(all.map((spans) => JSON.stringify(spans))).size === 1 ? all[0] : undefined;
}

function crewFields(at) {
  const isDecided = (scenario) => decidesCrews(scenario) && !isStaffed(get(scenario, at));
  const wage = field.wage(`${at}/wage`, "Pay of a repairman", {
    name: "Pay",
    unitKey: "wage",
    needed: isDecided,
    fault: notFree(isDecided, "repairmen"),
    hint: (scenario) => yearlyPay(wage, scenario, get(scenario, `${at}/shifts`)),
  });
  return [
    whole(`${at}/repairmen`, "Repairmen today", {
      blank: "optional",
      hint: (scenario) => shiftsHint(get(scenario, `${at}/shifts`)),
      needed: (scenario) => !decidesCrews(scenario) && !isStaffed(get(scenario, at)),
    }),
    hours(`${at}/shifts`, "The crew works", { name: "Hours", isCrew: true, follows: commonHours }),
    wage,
  ];
}

const listOf = (list, label, fieldsAt) =>
  rows(`/site/${list}`, label, {
    title: (entry) => String(entry?.name),
    fields: entryFields(list, fieldsAt),
    isRemovable: (entry, all) => entry?.failure && all.length > 1,
  });

const needsTarget = (scenario) =>
  Object.keys(get(scenario, "/constraints") ?? {}).every((name) => name === "confidence") &&
  !hasDowntimePrice(scenario);

export const SECTIONS = [
  {
    title: "Target",
    more: "More targets",
    fields: [
      ...targetFields(MEANINGS, { needed: needsTarget }),
      number("/constraints/max_purchase", "Spares may cost at most", {
        name: "Budget for spares",
        unit: "to buy",
        blank: "optional",
        hint: "What you have today is kept, and does not count.",
      }),
      field.target("/constraints/confidence", "How sure the plan must be", {
        blank: "optional",
        shown: (scenario) =>
          has(scenario, "/constraints/confidence") ||
          listAt(scenario, "/site/fleets").some((fleet) => fleet?.failure?.sample_size),
      }),
      ...furtherTargets(MEANINGS),
      number("/constraints/max_mean_shortage", "Most parts awaited, on average", { rare: true }),
      number("/constraints/max_investment", "All spares may be worth at most", {
        hint: "Those that you have today count too.",
        rare: true,
      }),
      budget("Budget for running costs"),
      choice("/objective", "Look for", {
        options: {
          min_cost: "the lowest cost",
          max_availability: "the most uptime",
          min_shortage: "the fewest shortages",
        },
        preset: objectiveOf,
        rare: true,
      }),
    ],
  },
  {
    title: "Parts",
    isUnseen: true,
    fields: [
      field.list("/site/parts", "The list of parts", {
        one: "kind of part",
        many: "kinds of part",
      }),
    ],
  },
  {
    title: "What the plan decides",
    isUnreported: true,
    fields: [
      flag("/search/spares", "The stock of each part", { shown: hasAny("parts") }),
      flag("/search/repairmen", "The size of each crew", { shown: hasAny("crews") }),
      flag("/search/spare_machines", "Whole spare machines", { shown: hasAny("fleets") }),
    ],
  },
  { title: "Fleets", shown: hasAny("fleets"), fields: [listOf("fleets", "Fleet", fleetFields)] },
  { title: "Crews", shown: hasAny("crews"), fields: [listOf("crews", "Crew", crewFields)] },
  {
    title: "Money",
    more: "More prices",
    fields: [
      holdingRate({ label: "Owning a spare costs, each year", unit: "% of its price" }),
      downtimePrice("/costs/missing_machine", "A machine out of use costs", {
        name: "Cost of a machine out of use",
        units: { hour: "an hour" },
        blank: "optional",
      }),
      rate("/costs/backorder", "Waiting for a part costs", { blank: "0", rare: true }),
    ],
  },
  REPORT,
  {
    heading: "Advanced",
    title: "Method",
    folded: true,
    fields: [
      choice("/method", "Work it out by", {
        name: "Method",
        options: {
          auto: "the best method",
          approximate: "approximation",
          simulation: "simulation",
        },
        preset: () => "auto",
      }),
      percent("/precision", "Precision of a simulation", { blank: String(100 * USUAL_PRECISION) }),
    ],
  },
];

export const hasDowntimePrice = ({ costs }) => Boolean(costs?.missing_machine || costs?.backorder);

/** A budget for spares pays no wages, so with nothing else to go by, the crews stay as they are. */
export function decidesCrews(scenario) {
  const objective = scenario.objective ?? objectiveOf(scenario);
  const weighsWages = objective === "min_cost" || has(scenario, "/constraints/max_cost");
  return Boolean(get(scenario, "/search/repairmen")) && weighsWages;
}

/** A budget with no target is there to be spent well. */
export function objectiveOf(scenario) {
  const limits = Object.keys(get(scenario, "/constraints") ?? {});
  const isBudget = (name) => ["max_purchase", "max_investment", "max_cost"].includes(name);
  if (
    hasTarget(scenario) ||
    hasDowntimePrice(scenario) ||
    !limits.length ||
    !limits.every(isBudget)
  )
    return "min_cost";
  return hasAny("fleets")(scenario) ? "max_availability" : "min_shortage";
}
