// The cards under the answer: each a chart with its caption, or some other body.

import { Problem } from "./api.js";
import { draw, erase } from "./charts/plot.js";
import { byId, el, fill, folded, paragraph, refill } from "./dom.js";

/** Make empty cards in a container, in place of those that it had. */
export function layOut(container, cards) {
  container.querySelectorAll(".chart").forEach(erase);
  fill(container, cards.map(emptyCard));
}

function emptyCard({ id, title, isHalf = false, tableTitle = "" }) {
  const part = (className) => el("div", { className });
  return el(
    "section",
    {
      id,
      className: `card result ${isHalf ? "" : "wide"}`,
      hidden: true,
      "aria-labelledby": `${id}-title`,
    },
    el("h2", { id: `${id}-title` }, title),
    paragraph("caption"),
    el("div", { className: "chart", role: "img", "aria-label": `Chart: ${title}` }),
    part("body"),
    part("downloads"),
    folded(tableTitle, part("table")),
  );
}

/**
 * Fill a card, or with no content hide it. `advice` follows the caption, but not onto paper.
 * `onPick` gets the point of a chart that is clicked.
 */
export async function showCard(id, content, signal) {
  signal.throwIfAborted();
  const card = byId(id);
  card.hidden = !content;
  if (!content) return;
  const part = (name) => card.querySelector(`.${name}`);
  fill(part("caption"), content.caption, content.advice && ` ${content.advice}`);
  for (const name of ["body", "table", "downloads"]) refill(part(name), content[name]);
  part("table").parentElement.hidden = !content.table;
  part("chart").hidden = !content.figure;
  if (content.figure) await draw(part("chart"), content.figure, content.onPick, signal);
  signal.throwIfAborted();
  card.classList.remove("outdated");
}

/** Fill cards that need a request of their own, and return their contents. `explain` says a refusal. */
export async function showCards(ids, makeContents, signal, explain) {
  let contents;
  try {
    contents = await makeContents();
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof Problem)) throw error;
    const caption = `This could not be drawn. ${explain(error)}`;
    contents = ids.map(() => ({ caption }));
  }
  await Promise.all(ids.map((id, index) => showCard(id, contents[index], signal)));
  return contents;
}
