// The other ways to read a file that the service tried, each with what it gives.

import { link, strong, table } from "../dom.js";
import { duration, listed } from "../format.js";
import { labelOf } from "./messages.js";

export function readingsCard({ warnings, time_unit: unit }, options) {
  const own = warnings.find(({ values }) => values?.rivals?.length)?.values;
  if (!own) return null;
  const time = (mean) => (mean ? duration(mean, unit) : "–");
  const row = (reading, index) => {
    const given = Object.entries(reading.options);
    const choose = () => {
      for (const [option, value] of given) options.type(`/query/${option}`, value);
      options.rebuild();
    };
    const name = listed(
      given.map(
        ([option, value]) => `${labelOf(option) ?? option}: ${value ? `“${value}”` : "none"}`,
      ),
    );
    return [
      name || "As it is",
      time(reading.failure_mean_time),
      time(reading.repair_mean_time),
      [
        index === 0 && [strong("In use"), given.length > 0 && ". "],
        given.length > 0 &&
          link(index ? "Use this" : "It is right", choose, { "aria-label": `Read with ${name}` }),
      ],
    ];
  };
  const headings = ["Reading", "Time between breakdowns", "Time to mend", "Choice"];
  return {
    caption: "These give different times. Choose the one that is right.",
    body: table("Ways to read the file", headings, [own, ...own.rivals].map(row)),
  };
}
