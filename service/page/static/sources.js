// Where each input of a scenario came from: a file, an example, the reader, or a default.

import { exampleInputs, originOf, titleOf } from "./examples.js";
import { holdsValue } from "./form/fields.js";
import { inputsOf, textOf } from "./form/inputs.js";
import { get, has } from "./pointer.js";

/** Each input with its `field`, its `text` and its `source`. One that was edited is the reader's. */
export function sourcedInputs(scenario, subject) {
  const example = exampleInputs(scenario, subject);
  const file = get(scenario, "/page/file") ?? {};
  const assumed = get(scenario, "/page/assumed") ?? {};
  const sourceOf = ({ field, text }) => {
    const isIn = (values) => holdsValue(field, values) && textOf(field, values) === text;
    if (!holdsValue(field, scenario) || isIn(assumed)) return "assumed";
    if (isIn(file)) return "file";
    return example.get(field.pointer) === text ? "example" : "entered";
  };
  return inputsOf(subject.sections, scenario).map((input) => ({
    ...input,
    source: sourceOf(input),
  }));
}

/** What must be said of a scenario that began as an example, and nothing of any other. */
export function exampleWarning(scenario, subject) {
  const name = originOf(scenario);
  if (!name) return "";
  const inputs = sourcedInputs(scenario, subject);
  const kept = inputs.filter(({ source }) => source === "example").map(({ field }) => field.name);
  if (has(scenario, "/site")) kept.unshift("the list of parts");
  const isEdited = inputs.some(({ source }) => source === "entered");
  if (!isEdited) return `This is the example “${titleOf(name)}”. Its numbers are made up.`;
  return kept.length
    ? `This is still an example. These are the made-up numbers of “${titleOf(name)}”, not yours: ${kept.join(", ")}.`
    : "";
}
