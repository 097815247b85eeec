// The form's names for the API's fields.

import { listAt } from "../pointer.js";
import { timeUnit, unitOf } from "../scenario.js";
import { SECTIONS } from "./sections.js";

/** Put a scenario's units into text such as "per {repair}". */
export const withUnits = (text, scenario) =>
  text.replace(/\{(\w+)\}/, (_, block) =>
    block === "time" ? timeUnit(scenario) : unitOf(scenario, block),
  );

/** Every field of a scenario, by the dotted path that sweeps and messages use. */
export function fieldsOf(scenario) {
  const parts = (field) => {
    const { kind, pointer, name } = field;
    const block = pointer.split("/").at(-1);
    const part = (step, more) => ({ kind: "number", pointer: `${pointer}/${step}`, ...more });
    switch (kind) {
      case "rows":
        return listAt(scenario, pointer).flatMap((_, index) => field.fields(index));
      case "range":
        return [part("min", { name }), part("max", { name })];
      case "timing":
        return [
          part("mean_time", { name, unit: `{${block}}s` }),
          part("rate", { name: field.rateName, unit: `per {${block}}` }),
        ];
      case "numbers":
        return [
          field,
          ...listAt(scenario, pointer).map((_, at) =>
            part(at, { name: `${name}: ${at} missing`, unit: field.unit }),
          ),
        ];
      default:
        return [field];
    }
  };
  const fields = SECTIONS.flatMap((section) => section.fields).flatMap(parts);
  return new Map(fields.map((field) => [dotted(field.pointer).replace(/^fleet\./, ""), field]));
}

/** The fields that a sweep can vary. */
export function sweepable(scenario) {
  const canVary = ({ kind, pointer }) =>
    ["number", "percent"].includes(kind) && /^\/(fleet|costs|constraints)\//.test(pointer);
  return new Map([...fieldsOf(scenario)].filter(([, field]) => canVary(field)));
}

export const dotted = (pointer) => pointer.slice(1).replaceAll("/", ".");
