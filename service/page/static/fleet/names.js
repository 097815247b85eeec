// The form's fields, by the dotted paths that sweeps and the API's messages use.

import { timingText, timingUnit } from "../form/controls.js";
import { fieldsIn, number } from "../form/fields.js";
import { listAt, pathOf } from "../pointer.js";

/** A control that holds several numbers stands for a field of each. */
export function fieldsByPath(sections, scenario) {
  const parts = (field) => {
    const { kind, pointer, name } = field;
    const part = (step, label, more) => number(`${pointer}/${step}`, label, more);
    if (kind === "range") return [part("min", name), part("max", name)];
    if (kind === "timing") {
      const unit = (given) => ({ unit: timingText(given, timingUnit(field, scenario)) });
      return [
        part("mean_time", name, { doubt: field.doubt, ...unit("mean_time") }),
        part("rate", field.rateName, unit("rate")),
      ];
    }
    if (kind !== "numbers") return [field];
    const { units, unitKey, block } = field;
    const entries = listAt(scenario, pointer).map((_, at) =>
      part(at, `${name}: ${at} missing`, { units, unitKey, block }),
    );
    return [field, ...entries];
  };
  const fields = fieldsIn(sections, scenario).flatMap(parts);
  return new Map(fields.map((field) => [pathOf(field.pointer), field]));
}

/** The fields that a sweep can vary. */
export function sweepable(sections, scenario) {
  const canVary = ({ kind, pointer }) =>
    kind === "number" && /^\/(fleet|costs|constraints)\//.test(pointer);
  return new Map([...fieldsByPath(sections, scenario)].filter(([, field]) => canVary(field)));
}
