// The scenario in the address. It goes after the #, which browsers do not send to any server.

const PREFIX = "#scenario=";

export function addressOf(scenario) {
  const bytes = new TextEncoder().encode(JSON.stringify(scenario));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const code = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(PREFIX + code, location.href).href;
}

/** Put a scenario in the address. After a `step`, the Back button returns to the one before. */
export function writeAddress(scenario, { step = false } = {}) {
  history[step ? "pushState" : "replaceState"](null, "", addressOf(scenario));
}

/** The scenario in the address, or null if there is none. Throws if it is damaged. */
export function readAddress() {
  if (!location.hash.startsWith(PREFIX)) return null;
  const base64 = location.hash.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const scenario = JSON.parse(new TextDecoder().decode(bytes));
  if (Object.getPrototypeOf(scenario) !== Object.prototype) throw new TypeError("Not an object.");
  return scenario;
}
