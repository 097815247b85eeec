// What the form asks about a site. The parts themselves come from a list.

import * as field from "../form/fields.js";
import { REPORT, downtimePrice, holdingRate, sentencesOf, yearlyPay } from "../form/shared.js";
import { get, has, listAt, remove } from "../pointer.js";

const { always, choice, flag, hours, number, percent, radios, rate, rows, target, whole } = field;

/** Of the machines down. It takes a ninth of the time of the API's 1%, and the answer gives its margin. */
export const USUAL_PRECISION = 0.03;

/** What a target can mean. The `measure` is that of the worst fleet, or of the whole site. */
export const MEANINGS = {
  machine_availability: {
    pointer: "/constraints/min_machine_availability",
    does: (share) => `keeps ${share} of each fleet’s machines in working order, on average`,
  },
  availability: {
    pointer: "/constraints/min_availability",
    does: (share) => `has enough machines running in each fleet, ${share} of the time`,
  },
  fill_rate: {
    pointer: "/constraints/min_fill_rate",
    does: (share) => `has the part on the shelf for ${share} of demands`,
  },
};

export const meaningOf = (scenario) => get(scenario, "/page/target/meaning");

const isSearched = (name) => (scenario) => get(scenario, `/search/${name}`);
const hasAny = (list) => (scenario) => listAt(scenario, `/site/${list}`).length > 0;

/** The fields of one entry of a list, each named after it. */
const entryFields = (list, fieldsAt) => (index, scenario) => {
  const at = `/site/${list}/${index}`;
  return fieldsAt(at).map((each) => ({
    ...each,
    name: `${get(scenario, `${at}/name`)}: ${each.name.toLowerCase()}`,
  }));
};

const fleetFields = (at) => [
  whole(`${at}/machines`, "Machines that should run", { name: "Machines", needed: always }),
  whole(`${at}/min_operating`, "Fewest that must run", {
    blank: "all",
    shown: (scenario) =>
      meaningOf(scenario) === "availability" || has(scenario, `${at}/min_operating`),
  }),
  hours(`${at}/operating_hours`, "Machines run", { name: "Hours" }),
  whole(`${at}/spare_machines`, "Spare machines today", { blank: "0" }),
  number(`${at}/price`, "A spare machine costs", {
    name: "Price of a spare machine",
    unit: "to buy",
    needed: isSearched("spare_machines"),
    shown: (scenario) =>
      ["/search/spare_machines", `${at}/spare_machines`, `${at}/price`].some((each) =>
        get(scenario, each),
      ),
  }),
];

function crewFields(at) {
  const wage = field.wage(`${at}/wage`, "Pay of a repairman", {
    name: "Pay",
    unitKey: "wage",
    needed: isSearched("repairmen"),
    hint: (scenario) => yearlyPay(wage, scenario, get(scenario, `${at}/shifts`)),
  });
  return [
    whole(`${at}/repairmen`, "Repairmen today", {
      blank: "optional",
      needed: (scenario) => !isSearched("repairmen")(scenario),
    }),
    hours(`${at}/shifts`, "The crew works", { name: "Hours", isCrew: true }),
    wage,
  ];
}

const listOf = (list, label, fieldsAt) =>
  rows(`/site/${list}`, label, {
    title: (entry) => String(entry?.name),
    fields: entryFields(list, fieldsAt),
  });

const needsTarget = (scenario) =>
  !["/constraints", "/costs/missing_machine", "/costs/backorder"].some((each) =>
    get(scenario, each),
  );

const further = (meaning, label) =>
  target(MEANINGS[meaning].pointer, label, {
    shown: (scenario) => meaningOf(scenario) !== meaning,
    rare: true,
  });

export const SECTIONS = [
  {
    title: "Target",
    more: "More targets",
    fields: [
      target("/page/target/share", "I want at least", { name: "Target", needed: needsTarget }),
      radios("/page/target/meaning", "By that I mean a plan that", {
        name: "What the target means",
        options: sentencesOf(MEANINGS),
        needed: (scenario) => has(scenario, "/page/target/share") || needsTarget(scenario),
        after: (scenario) => remove(scenario, MEANINGS[meaningOf(scenario)].pointer),
        rebuilds: true,
      }),
      number("/constraints/max_investment", "Spares may cost at most", {
        name: "Budget for spares",
        unit: "to buy",
        blank: "optional",
      }),
      further("machine_availability", "Machines in working order"),
      further("availability", "Time with enough running"),
      further("fill_rate", "Demands met from the shelf"),
      number("/constraints/max_mean_shortage", "Most parts awaited, on average", { rare: true }),
      rate("/constraints/max_cost", "Budget for running costs", { rare: true }),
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
    title: "What the plan decides",
    isUnreported: true,
    fields: [
      flag("/search/spares", "The stock of each part"),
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

/** A budget with no target is there to be spent well. */
export function objectiveOf(scenario) {
  const limits = Object.keys(get(scenario, "/constraints") ?? {});
  const isBudget = (name) => ["max_investment", "max_cost"].includes(name);
  if (has(scenario, "/page/target/share") || !limits.length || !limits.every(isBudget))
    return "min_cost";
  return hasAny("fleets")(scenario) ? "max_availability" : "min_shortage";
}
