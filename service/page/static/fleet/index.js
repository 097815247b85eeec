// Planning one fleet.

import { inWords } from "./messages.js";
import { CARDS, DETAIL_CARDS, present } from "./present.js";
import { SECTIONS } from "./questions.js";
import { DEFAULTS, lift, requestOf } from "./scenario.js";

/** @type {import("../subjects.js").Subject} */
export const FLEET = {
  block: "/fleet",
  title: "Spares and crew plan",
  path: "optimize",
  defaults: DEFAULTS,
  file: { kind: "orders", invitation: "Have work orders? Drop them here" },
  sections: SECTIONS,
  cards: CARDS,
  detailCards: DETAIL_CARDS,
  lift,
  inWords,
  present,
  requestOf(scenario) {
    const { over_time, ...request } = requestOf(scenario);
    return request;
  },
};
