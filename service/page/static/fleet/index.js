// Planning one fleet.

import { showCard } from "../card.js";
import * as depot from "../depot/present.js";
import { isDepot, siteRequestOf } from "../depot/request.js";
import { inWords } from "./messages.js";
import { CARDS, DETAIL_CARDS, present } from "./present.js";
import { SECTIONS } from "./questions.js";
import { DEFAULTS, lift, requestOf } from "./scenario.js";

/** The same form has two answers, since only a site's simulation follows a depot. */
async function presentEither(scenario, signal, actions) {
  const request = requestOf(scenario);
  const isSite = isDepot(scenario, request);
  const unused = isSite ? [...CARDS, ...DETAIL_CARDS].filter(depot.leavesOut) : depot.CARDS;
  await Promise.all(unused.map(({ id }) => showCard(id, null, signal)));
  return isSite
    ? depot.present(structuredClone(scenario), request, signal, actions)
    : present(scenario, signal, actions);
}

/** @type {import("../subjects.js").Subject} */
export const FLEET = {
  block: "/fleet",
  title: "Spares and crew plan",
  pathOf: (scenario) => (isDepot(scenario, requestOf(scenario)) ? "site/optimize" : "optimize"),
  defaults: DEFAULTS,
  file: { kind: "orders", invitation: "Have work orders? Drop them here" },
  sections: SECTIONS,
  cards: [...CARDS, ...depot.CARDS],
  detailCards: DETAIL_CARDS,
  lift,
  inWords,
  present: presentEither,
  requestOf(scenario) {
    const { over_time, ...request } = requestOf(scenario);
    return isDepot(scenario, request) ? siteRequestOf(scenario, request) : request;
  },
};
