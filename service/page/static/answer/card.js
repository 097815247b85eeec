// A card of the page: a chart with its caption, and perhaps a table and downloads.

import { Problem } from "../api.js";
import { draw } from "../charts/plot.js";
import { byId, fill } from "../dom.js";

/** Fill a card. With no `figure` its caption says why. `onPick` gets a design that is clicked. */
export async function showCard(id, { caption, figure, table, downloads, onPick }, signal) {
  signal.throwIfAborted();
  const card = byId(id);
  const part = (name) => card.querySelector(`.${name}`);
  const focused = document.activeElement.id;
  for (const [name, content] of Object.entries({ caption, table, downloads })) {
    if (part(name)) fill(part(name), content);
  }
  if (focused) byId(focused)?.focus({ preventScroll: true }); // It may have been made anew.
  for (const folded of card.querySelectorAll("details")) folded.hidden = !table;
  card.hidden = false;
  if (part("chart")) part("chart").hidden = !figure;
  if (figure) await draw(part("chart"), figure, onPick, signal);
  signal.throwIfAborted();
  card.classList.remove("outdated");
}

/** Fill cards that need a request of their own. If that is refused, they say why. */
export async function showCards(ids, makeContents, signal, onRefusal = () => {}) {
  let contents;
  try {
    contents = await makeContents();
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof Problem)) throw error;
    onRefusal(error.errors);
    contents = ids.map(() => ({ caption: `This could not be drawn. ${error.message}` }));
  }
  await Promise.all(ids.map((id, index) => showCard(id, contents[index], signal)));
}
