// What the API's specification says of each measure: its label, and the kind of quantity it is.

import { ask } from "./api.js";
import { duration, number, per, percent } from "./format.js";

let schemas;

/**
 * The measures of one of the specification's schemas, by name and in its order.
 * @param {string} schema
 * @returns {Promise<Record<string, {label: string, show: (value: number, unit: string) => string}>>}
 */
export async function measuresOf(schema) {
  schemas ??= (await ask("openapi.json")).components.schemas;
  return Object.fromEntries(
    Object.entries(schemas[schema].properties).flatMap(([name, property]) => {
      const declared = [property, ...(property.anyOf ?? [])].find((each) => each["x-label"]);
      return declared
        ? [[name, { label: declared["x-label"], show: SHOW[declared["x-quantity"]] }]]
        : [];
    }),
  );
}

const SHOW = {
  share: percent,
  count: (value) =>
    value.toLocaleString("en", {
      maximumSignificantDigits: Math.max(4, String(Math.trunc(value)).length),
    }),
  time: duration,
  rate: (value, unit) => `${number(value)} ${per(unit)}`,
};
