// Planning one fleet, as main.js sees it.

import { inWords } from "./messages.js";
import { CARDS, DETAIL_CARDS, present } from "./present.js";
import { SECTIONS } from "./questions.js";
import { opened, requestOf } from "./scenario.js";

export const FLEET = {
  title: "Spares and crew plan",
  path: "optimize",
  sections: SECTIONS,
  cards: CARDS,
  detailCards: DETAIL_CARDS,
  opened,
  inWords,
  present,
  requestOf(scenario) {
    const { over_time, ...request } = requestOf(scenario);
    return request;
  },
};
