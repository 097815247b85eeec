// What the controls of a form are built from.

import { el, fill, link, paragraph } from "../dom.js";
import { passedOver, put } from "../origins.js";
import { get, parentOf, remove } from "../pointer.js";
import { typedUnit, unitPointer } from "../units.js";
import { confirm, doubtAbout, idOf } from "./fields.js";
import { typed } from "./numbers.js";

/** Store a field's new value. */
export function write(field, form, value) {
  form.type(field.pointer, value ?? field.whenBlank, { isChoice: !field.codec });
  if (value === undefined && field.holdsBlock) remove(form.values, parentOf(field.pointer));
  // A number means nothing without its unit, so the two have one origin.
  if (value !== undefined && field.units)
    form.type(unitPointer(field), typedUnit(field, form.values));
  field.after?.(form.values);
  if (field.rebuilds) form.rebuild(undefined, field);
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
    const own = typeof field.hint === "function" ? field.hint(form.values) : field.hint;
    fill(hint, own, fromFile(field, form));
    fill(doubt, otherReading(inputs[0], field.codec) || queried(field, form, inputs[0]));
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
    inputMode: field.inputMode ?? field.codec.inputMode ?? "text",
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

function queried(field, form, input) {
  const query = doubtAbout(field, get(form.values, field.pointer), form.values);
  const accept = () => {
    confirm(field, query, form.values);
    form.edited({ keepsPick: true });
    input.focus();
  };
  return (
    query && [
      query,
      " ",
      link("It is right", accept, { "aria-label": `It is right: ${field.name}` }),
    ]
  );
}

/** Offer what a file gives, where something else was typed. */
function fromFile(field, form) {
  const given = passedOver(form.values, field.pointer);
  const textOf = field.textOf ?? (field.kind === "number" && !field.units && field.codec.show);
  if (given === undefined || !textOf || textOf(given) === textOf(get(form.values, field.pointer)))
    return null;
  const use = () => {
    put(form.values, field.pointer, structuredClone(given), "file");
    form.rebuild(idOf(field.pointer));
  };
  const label = `Use the file’s value: ${field.name}`;
  return [` The file gives ${textOf(given)}. `, link("Use that", use, { "aria-label": label })];
}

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
