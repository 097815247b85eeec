// The API key: asked for when the service wants one, and kept for this tab alone.

import { byId } from "./dom.js";

const NAME = "sparewise.key";
const dialog = byId("key-dialog");

let key = withStorage((storage) => storage.getItem(NAME));
let asking = null;

byId("change-key").hidden = !key;

export const currentKey = () => key;

/** Show the dialog, once however many requests wait for it. Resolves to whether a key was given. */
export function askForKey({ refused }) {
  asking ??= new Promise((resolve) => {
    const finish = (given) => {
      dialog.onclose = asking = null;
      byId("key").value = "";
      dialog.close();
      resolve(given);
    };
    dialog.querySelector("form").onsubmit = (event) => {
      event.preventDefault();
      key = byId("key").value.trim();
      withStorage((storage) => storage.setItem(NAME, key));
      finish(true);
    };
    dialog.onclose = () => dialog.open || finish(false);
    byId("key-refused").textContent = refused ? "That key is not valid. Try another." : "";
    byId("change-key").hidden = false;
    dialog.showModal();
  });
  return asking;
}

/** A browser may be set to refuse storage. The key then lasts until the page is reloaded. */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
