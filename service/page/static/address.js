// The scenario in the address. It goes after the #, which browsers do not send to any server.

const PREFIX = "#scenario=";
const REPORT = "&report";
const MOST_BYTES = 200_000;

/** The link to a scenario, or null if it is too large for one. */
export function addressOf(scenario) {
  const bytes = new TextEncoder().encode(JSON.stringify(scenario));
  if (bytes.length > MOST_BYTES) return null;
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const code = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(PREFIX + code, location.href).href;
}

/**
 * Put a scenario, or none, in the address. After a `step`, the Back button returns to the one before.
 * With `isReport`, it opens at the report.
 */
export function writeAddress(scenario, { step = false, isReport = false } = {}) {
  const address = scenario && addressOf(scenario);
  // The history keeps what is too large for an address, so that a reload loses nothing.
  history[step ? "pushState" : "replaceState"](
    address ? null : scenario,
    "",
    (address ?? location.pathname) + (isReport ? (address ? "" : "#") + REPORT : ""),
  );
}

export const isAtReport = () => location.hash.endsWith(REPORT);

/** The scenario in the address, or null if there is none. Throws if it is damaged. */
export function readAddress() {
  if (!location.hash.startsWith(PREFIX)) return history.state;
  const base64 = location.hash
    .slice(PREFIX.length)
    .replace(REPORT, "")
    .replaceAll("-", "+")
    .replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const scenario = JSON.parse(new TextDecoder().decode(bytes));
  if (Object.getPrototypeOf(scenario) !== Object.prototype) throw new TypeError("Not an object.");
  return scenario;
}
