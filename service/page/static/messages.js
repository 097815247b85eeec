// The service's warnings and errors, in the page's words.
//
// The page has its own sentence for a `code` whose advice differs on a form, and makes it from the
// `path` and the `values`. Any other message is shown as it came, with labels for the API's names.

/**
 * @typedef {{code?: string, message?: string, detail?: string, path?: string, values?: any}} Message
 * @typedef {Record<string, string | ((values: any, about: any) => any)>} Sentences by code
 */

/** Text in quotes, which is the reader's own; or else a word, or a name such as `failure.rate` or `layout=ages`. */
const TERM =
  /"(?:[^"\\]|\\.)*"|“[^”]*”|\ban scv\b|\bhalf-width\b|\b[A-Za-z][a-z]*(?:[._][a-z0-9]+)*\b(?:=[a-z_]*)?/g;

/** The API's words for which the page has another. */
const GLOSSARY = {
  design: "plan",
  designs: "plans",
  Design: "Plan",
  constraint: "target",
  constraints: "targets",
  frontier: "curve",
  exponential: "purely random",
  scv: "variability",
  "an scv": "a variability",
  mttf: "mean time to the first outage",
  diffusion: "approximation",
  Diffusion: "The approximation",
  null: "unknown",
  dmy: "“day, month, year”",
  mdy: "“month, day, year”",
  ymd: "“year, month, day”",
  "half-width": "margin of error",
  balks: "failures sent elsewhere",
  reneges: "units that leave the queue",
  asset: "machine",
  assets: "machines",
};

const lookUp = (table, key) => (Object.hasOwn(table, key) ? table[key] : undefined);

/**
 * @param {Message} message
 * @param {Sentences} sentences One that returns nothing leaves the message as it came
 * @param {(name: string) => string | undefined} labelOf the control that a name of the API has
 */
export function say(message, sentences, labelOf) {
  const own = lookUp(sentences, message.code);
  const label = message.path && labelOf(message.path);
  const context = { labelOf, path: message.path, label: label && `“${label}”` };
  const said = typeof own === "function" ? own(message.values ?? {}, context) : own;
  if (!said) return withLabels(message.message ?? message.detail ?? "", labelOf);
  const cases = message.values?.scenarios;
  return cases ? `In ${cases} of the cases, such as this: ${said}` : said;
}

function withLabels(text, labelOf) {
  return text.replace(TERM, (term) => {
    if (!/^[a-z]+[._=]/.test(term)) return lookUp(GLOSSARY, term) ?? term;
    const labelled = (name, plain) =>
      labelOf(name) ? `“${labelOf(name)}”` : plain.replaceAll(/[._]/g, " ");
    const [name, value] = term.split("=");
    return labelled(name, name) + (value === undefined ? "" : ` as ${labelled(term, value)}`);
  });
}

/** A least value below this only keeps a number from being 0. */
const TINY = 1e-9;

const LOOK_LONGER = "A smaller “Precision of a simulation” makes it run longer.";

/** @type {Sentences} */
const OF_ANY_FORM = {
  unknown_field: (_, { path }) => `${path} is not a known field.`,
  missing: (_, { label }) => label && "This is needed.",
  // The value is not repeated, since the service has it in another unit than it was typed in.
  not_allowed({ wanted, at_least: least }, { label, path }) {
    const what = path?.startsWith("sweep.") ? "Each value to try" : label && "This";
    return what && `${what} must be ${least > 0 && least < TINY ? "above 0" : wanted}.`;
  },
};

/** @type {Sentences} */
export const OF_ANY_FILE = {
  ...OF_ANY_FORM,
  no_line_breaks: "The file has no line breaks between its rows. Export it again.",
};

/** @type {Sentences} */
export const OF_ANY_PLAN = {
  ...OF_ANY_FORM,
  not_settled: `The simulation was too short to forget how it started, so its figures may be further off than it says. ${LOOK_LONGER}`,
  rare_events: `The figures hang on rare events, such as very long repairs, and the simulation met too few of them. ${LOOK_LONGER}`,
  precision_not_reached:
    "The simulation stopped at its limit, so its figures are less precise than was asked.",
  few_outages: `The simulation saw few outages, so the time down may be further off than it says. ${LOOK_LONGER}`,
  rarely_seen: "Some of the detailed figures rest on something that the simulation seldom saw.",
  not_seen: "Some of the detailed figures rest on something that the simulation never saw.",
  constraint_unconfirmed:
    "The plan is so close to its target that simulation cannot tell whether it meets it. The next plan up leaves less doubt.",
  search_incomplete: "The search stopped at its limit of work, so a better plan may exist.",
  no_effect: ({ reason }, { label }) =>
    reason && label && `${label} changes nothing: ${withLabels(reason, () => undefined)}.`,
  internal_error:
    "The search failed through a fault in Sparewise. The service’s log has the details.",
  worker_lost:
    "The search was too large for the service’s workers. Narrow it, or give them more memory.",
  not_stored:
    "The service could not store this answer. It is right, but is worked out anew each time.",
};
