// Putting the API's messages into a form's words.

const QUOTED = /("(?:[^"\\]|\\.)*")/;

/** A field's name in the API, such as `min_operating` or `failure.rate`. */
export const API_NAME = /\b[a-z]+(?:[._][a-z0-9]+)+\b/g;

/** Apply each `[pattern, replacement]` in turn. What a message quotes is left alone. */
export function reworded(message, rules) {
  const apply = (text) => rules.reduce((sofar, rule) => sofar.replace(...rule), text);
  return message
    .split(QUOTED)
    .map((part, index) => (index % 2 ? part : apply(part)))
    .join("");
}

/** The page says "plan" for the API's "design". */
export const DESIGN = [
  /\b([Dd])esign(?=s?\b)/g,
  (_, initial) => (initial === "D" ? "Plan" : "plan"),
];
