// The controls of a form, one function for each kind of field.
//
// Each takes a field and its form, and returns an element. The form has the `values` that are
// edited in place, `register` for where errors go, `watch` for text that follows the values,
// `edited` and `rebuild`.

import { button, el, fill } from "../dom.js";
import { HOURS } from "../format.js";
import { get, listAt, parentOf, remove, set } from "../pointer.js";
import { unitOf } from "../scenario.js";
import { dotted, sweepable, withUnits } from "./names.js";
import { PERCENT, PLAIN, TEXT, listOf } from "./values.js";

export const control = (field, form) => CONTROLS[field.kind](field, form);

const idOf = (pointer) => dotted(pointer).replaceAll(".", "-");

function write(field, form, value) {
  field.before?.(form.values);
  const emptied = value === undefined && field.holdsBlock;
  set(form.values, emptied ? parentOf(field.pointer) : field.pointer, value ?? field.whenBlank);
  field.after?.(form.values);
  form.edited();
}

/** Lay out a label, its inputs and the place for their error. */
function row(field, form, inputs, { className = "", extras = [] } = {}) {
  const id = inputs[0].id;
  const label = el("label", { htmlFor: id }, field.label);
  const hint = field.hint && el("p", { className: "hint", id: `${id}-hint` }, field.hint);
  const error = el("p", { className: "error", id: `${id}-error` });
  const described = [...extras, hint, error]
    .filter(Boolean)
    .map((each) => each.id)
    .join(" ");
  for (const input of inputs) input.setAttribute("aria-describedby", described);
  const entry = el("div", { className: "entry" }, inputs, extras);
  return el("div", { className: `field ${className}` }, label, entry, hint, error);
}

function textInput(field, form, codec) {
  const input = el("input", {
    id: idOf(field.pointer),
    value: codec.show(get(form.values, field.pointer)),
    placeholder: field.blank ?? "",
    autocomplete: "off",
    spellcheck: false,
    oninput() {
      const text = input.value.trim();
      write(field, form, text ? codec.read(text) : undefined);
    },
  });
  form.register(field, input, codec.fault);
  return input;
}

function textRow(field, form, codec, className) {
  const input = textInput(field, form, codec);
  const unit = el("span", { className: "unit", id: `${input.id}-unit` });
  form.watch(() => (unit.textContent = withUnits(field.unit ?? "", form.values)));
  const element = row(field, form, [input], { className, extras: [unit] });
  if (field.doubt) {
    const doubt = el("p", { className: "doubt" });
    form.watch(() => fill(doubt, field.doubt(get(form.values, field.pointer))));
    element.append(doubt);
  }
  return element;
}

/** A menu. It also lists a value that it does not know, so that none is hidden or lost. */
function select(id, options, value, onchange) {
  const all = new Map(options);
  if (!all.has(value)) all.set(value, value);
  const menu = el("select", { id, onchange: () => onchange(menu.value) });
  menu.append(...Array.from(all, ([key, text]) => new Option(text, key, false, key === value)));
  return menu;
}

function choice(field, form) {
  const current = () => TEXT.show(get(form.values, field.pointer) ?? field.preset);
  const menu = select(idOf(field.pointer), Object.entries(field.options), current(), (value) =>
    write(field, form, value && value !== field.preset ? value : undefined),
  );
  form.register(field, menu);
  form.watch(() => (menu.value = current()));
  return row(field, form, [menu]);
}

function flag(field, form) {
  const box = el("input", {
    id: idOf(field.pointer),
    type: "checkbox",
    checked: get(form.values, field.pointer) === true,
    onchange: () => write(field, form, box.checked || undefined),
  });
  form.register(field, box);
  return row(field, form, [box], { className: "flag" });
}

function range(field, form) {
  const ends = Object.entries({ min: "from", max: "to" }).map(([end, word]) => {
    const input = textInput({ ...field, pointer: `${field.pointer}/${end}` }, form, PLAIN);
    input.setAttribute("aria-label", `${field.label}, ${word}`);
    return input;
  });
  const element = row(field, form, ends, { className: "range" });
  ends[0].after(el("span", { className: "unit", "aria-hidden": "true" }, "to"));
  return element;
}

/** A mean time or a rate. One menu says which, and in what unit. */
function timing(field, form) {
  const at = (name) => `${field.pointer}/${name}`;
  let given = get(form.values, at("rate")) === undefined ? "mean_time" : "rate";
  const store = () => {
    const block = { ...get(form.values, field.pointer), mean_time: undefined, rate: undefined };
    const [name, unit] = menu.value.split(" ");
    given = name;
    set(form.values, field.pointer, { ...block, unit, [name]: PLAIN.read(input.value.trim()) });
    form.edited();
  };
  const value = PLAIN.show(get(form.values, at(given)));
  const input = el("input", {
    id: idOf(field.pointer),
    value,
    autocomplete: "off",
    oninput: store,
  });
  const options = [
    ...Object.keys(HOURS).map((unit) => [`mean_time ${unit}`, `${unit}s`]),
    ...Object.keys(HOURS).map((unit) => [`rate ${unit}`, `per ${unit}`]),
  ];
  const unit = unitOf(form.values, field.pointer.split("/").at(-1));
  const menu = select(idOf(at("unit")), options, `${given} ${unit}`, store);
  menu.setAttribute("aria-label", `${field.name}: unit`);
  form.register({ ...field, pointer: at("mean_time") }, input, PLAIN.fault);
  form.register({ name: field.rateName, pointer: at("rate") }, input, PLAIN.fault);
  form.register({ ...field, pointer: at("unit") }, menu);
  const element = row(field, form, [input, menu], { className: "timing" });
  form.watch(
    () => (element.firstChild.textContent = given === "rate" ? field.rateLabel : field.label),
  );
  return element;
}

/** One axis of a sweep. Its values are typed as the varied field's own would be. */
function axis({ pointer, label }, form) {
  const known = sweepable(form.values);
  const field = { pointer: `${pointer}/parameter`, label, name: "The number to vary" };
  const parameter = TEXT.show(get(form.values, field.pointer));
  const options = Array.from(known, ([path, { name }]) => [path, name]);
  const menu = select(idOf(field.pointer), options, parameter, (path) => {
    const today = get(form.values, known.get(path)?.pointer ?? "/none");
    set(form.values, pointer, {
      parameter: path,
      values: today === undefined ? undefined : [today],
    });
    form.rebuild(menu.id);
  });
  form.register(field, menu);
  const { kind, unit } = known.get(parameter) ?? {};
  const values = { pointer: `${pointer}/values`, label: "Values to try", name: "Values to try" };
  const [codec, shown] = kind === "percent" ? [PERCENT, "%"] : [PLAIN, unit];
  return [
    row(field, form, [menu], { className: "stacked" }),
    textRow({ ...values, unit: shown }, form, listOf(codec), "stacked"),
  ];
}

/** A list of records, with buttons to add and remove one. */
function rows(field, form) {
  const entries = listAt(form.values, field.pointer);
  const what = field.label.toLowerCase();
  const change = (edit, focus) => () => {
    edit();
    field.after?.(form.values);
    form.rebuild(focus);
  };
  const addId = `${idOf(field.pointer)}-add`;
  const groups = entries.map((_, index) => {
    const drop = () => {
      field.removing?.(form.values, index);
      remove(form.values, `${field.pointer}/${index}`);
    };
    return el(
      "fieldset",
      { className: "entry-group" },
      el("legend", {}, `${field.label} ${index + 1}`),
      field.fields(index).map((each) => control(each, form)),
      button("Remove", change(drop, addId), {
        className: "link",
        "aria-label": `Remove ${what} ${index + 1}`,
      }),
    );
  });
  const append = () => set(form.values, field.pointer, [...entries, field.fresh(form.values)]);
  const add = button(`Add ${/^[aeiou]/.test(what) ? "an" : "a"} ${what}`, change(append, addId), {
    id: addId,
  });
  return el("div", { className: "rows" }, groups, add);
}

const CONTROLS = {
  number: (field, form) => textRow(field, form, PLAIN),
  percent: (field, form) => textRow({ ...field, unit: "%" }, form, PERCENT),
  numbers: (field, form) => textRow(field, form, listOf(PLAIN), "stacked"),
  text: (field, form) => textRow(field, form, TEXT, "text"),
  choice,
  flag,
  range,
  timing,
  axis,
  rows,
};
