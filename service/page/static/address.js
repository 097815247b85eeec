// The scenario in the address. It goes after the #, which browsers do not send to any server.

const PREFIX = "#scenario=";
const REPORT = "&report";
const MOST_BYTES = 200_000;

const bytesOf = (scenario) => new TextEncoder().encode(JSON.stringify(scenario));

const fits = (scenario) => bytesOf(scenario).length <= MOST_BYTES;

/** Whether a scenario's link has to do without the history of its file. */
export const leavesOutHistory = (scenario) =>
  Boolean(scenario.page?.file?.history) && !fits(scenario);

/** The link to a scenario, or null if it is too large for one. */
export function addressOf(scenario) {
  const { page } = scenario;
  const bytes = bytesOf(
    leavesOutHistory(scenario)
      ? { ...scenario, page: { ...page, file: { ...page.file, history: { left_out: "link" } } } }
      : scenario,
  );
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
  // The browser’s history keeps what is too large for an address, so that a reload loses nothing.
  // It takes text far faster than many small objects. Earlier releases left objects there.
  history[step ? "pushState" : "replaceState"](
    scenario && !fits(scenario) ? JSON.stringify(scenario) : null,
    "",
    (address ?? location.pathname) + (isReport ? (address ? "" : "#") + REPORT : ""),
  );
}

export const isAtReport = () => location.hash.endsWith(REPORT);

/** The scenario in the address, or null if there is none. Throws if it is damaged. */
export function readAddress() {
  if (typeof history.state === "string") return JSON.parse(history.state);
  if (history.state || !location.hash.startsWith(PREFIX)) return history.state;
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
