// What the controls of a form are built from.

import { el, fill, link, paragraph } from "../dom.js";
import { get, parentOf, set } from "../pointer.js";
import { idOf } from "./fields.js";
import { typed } from "./numbers.js";

/** Store a field's new value. */
export function write(field, form, value) {
  const before = get(form.values, field.pointer);
  const emptied = value === undefined && field.holdsBlock;
  set(form.values, emptied ? parentOf(field.pointer) : field.pointer, value ?? field.whenBlank);
  field.after?.(form.values, before);
  if (field.rebuilds) form.rebuild();
  else form.edited(field);
}

/** Lay out a label, the parts of its control, and the places for a hint, a doubt and an error. */
export function row(field, form, parts, layout = field.layout ?? "") {
  const inputs = parts.filter((part) => part.matches("input, select"));
  const { id } = inputs[0];
  const [hint, doubt, error] = ["hint", "doubt", "error"].map((className) =>
    el("p", { className, id: `${id}-${className}` }),
  );
  const described = [...parts.filter((part) => part.matches(".unit[id]")), hint, doubt, error];
  for (const input of inputs)
    input.setAttribute("aria-describedby", described.map((each) => each.id).join(" "));
  form.watch(() => {
    fill(hint, typeof field.hint === "function" ? field.hint(form.values) : field.hint);
    const query = field.doubt?.(get(form.values, field.pointer), form.values);
    fill(doubt, otherReading(inputs[0], field.codec) || query);
  });
  return el(
    "div",
    { className: `field ${layout}` },
    el("label", { htmlFor: id }, field.label),
    el("div", { className: "entry" }, parts),
    described.slice(-3),
  );
}

/** A box for text, which `store` is given as the field's codec reads it. */
export function textInput(field, form, store = (value) => write(field, form, value)) {
  const input = el("input", {
    id: idOf(field.pointer),
    value: field.codec.show(get(form.values, field.pointer)),
    placeholder: field.blank ?? "",
    autocomplete: "off",
    spellcheck: false,
    oninput() {
      const text = input.value.trim();
      store(text ? field.codec.read(text) : undefined);
    },
  });
  form.register(field, input);
  return input;
}

export const errorPlace = () => paragraph("error");

/** Ask about a number that was typed with a mark that has two readings. */
function otherReading(input, codec) {
  const [taken, other] = codec?.readings?.(input.value.trim()) ?? [];
  if (other === undefined) return null;
  const correct = () => {
    input.value = typed(other);
    input.dispatchEvent(new Event("input"));
    input.focus();
  };
  return [`Read as ${typed(taken)}. `, link(`I meant ${typed(other)}`, correct)];
}
