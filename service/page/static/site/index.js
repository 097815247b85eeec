// Planning a whole site, as main.js sees it.

import { CARDS, DETAIL_CARDS, present } from "./present.js";
import { SECTIONS } from "./questions.js";
import { opened, requestOf } from "./scenario.js";
import { inWords } from "./words.js";

export const SITE = {
  title: "Site plan",
  path: "site/optimize",
  sections: SECTIONS,
  cards: CARDS,
  detailCards: DETAIL_CARDS,
  opened,
  inWords,
  present,
  requestOf,
};
