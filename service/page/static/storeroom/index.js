// Planning a storeroom's min and max levels.

import { inWords } from "./messages.js";
import { CARDS, DETAIL_CARDS, present } from "./present.js";
import { SECTIONS } from "./questions.js";
import { lift, requestOf } from "./scenario.js";

/** @type {import("../subjects.js").Subject} */
export const STOREROOM = {
  block: "/storeroom",
  title: "Storeroom plan",
  pathOf: () => "storeroom/optimize",
  defaults: { storeroom: { time_unit: "day" } },
  file: { kind: "issues", invitation: "Drop an item list and its record of issues here" },
  sections: SECTIONS,
  cards: CARDS,
  detailCards: DETAIL_CARDS,
  lift,
  inWords,
  present,
  requestOf,
};
