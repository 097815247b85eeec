// Planning a whole site.

import { inWords } from "./messages.js";
import { CARDS, DETAIL_CARDS, present } from "./present.js";
import { SECTIONS } from "./questions.js";
import { lift, requestOf } from "./scenario.js";

/** @type {import("../subjects.js").Subject} */
export const SITE = {
  block: "/site",
  title: "Site plan",
  pathOf: () => "site/optimize",
  defaults: { site: { time_unit: "hour" } },
  file: { kind: "parts", invitation: "Drop a parts list or work orders here" },
  sections: SECTIONS,
  cards: CARDS,
  detailCards: DETAIL_CARDS,
  lift,
  inWords,
  present,
  requestOf,
};
