// Between what is typed and what is sent. Text that is no number is kept as text, and refused.

import { shift } from "../format.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

// A comma alone separates nothing: 1,500 may be one number, in two ways.
const SEPARATOR = /,\s+|,$|[;\s]+/;

const textOf = (value) => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

/** How to `read` text, `show` a value and find its `fault`, for a number typed `places` shifted. */
function numeric(places) {
  return {
    read(text) {
      const digits = places ? text.replace(/\s*%$/, "") : text;
      const isNumber = NUMBER.test(digits) && Number.isFinite(Number(digits));
      return isNumber ? shift(Number(digits), -places) : text;
    },
    show: (value) => textOf(Number.isFinite(value) ? shift(value, places) : value),
    fault(value) {
      if (value === "") return "This is required.";
      if (!Number.isFinite(value)) {
        return `“${textOf(value)}” is not a number. Write it like 1500 or 1.5, with no commas or units.`;
      }
      return places && (value < 0 || value > 1) ? "Use a percentage from 0 to 100." : null;
    },
  };
}

export const PLAIN = numeric(0);
export const PERCENT = numeric(2);
export const TEXT = { read: (text) => text, show: textOf, fault: () => null };

export const listOf = (item) => ({
  read: (text) => text.split(SEPARATOR).filter(Boolean).map(item.read),
  show: (values) => (Array.isArray(values) ? values.map(item.show).join(", ") : textOf(values)),
  fault(values) {
    const fault = [values].flat().map(item.fault).find(Boolean);
    return fault && `${fault} Put a space between values.`;
  },
});
