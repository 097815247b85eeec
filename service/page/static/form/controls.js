// The controls of a form: for each kind of field, a function of the field and its form.

import { button, el, fill, link, select } from "../dom.js";
import { per } from "../format.js";
import { get, listAt, remove, set } from "../pointer.js";
import { timeUnit, typedUnit, unitPointer } from "../units.js";
import { idOf } from "./fields.js";
import { hours } from "./hours.js";
import { PLAIN, TEXT, WHOLE, listOf } from "./numbers.js";
import { errorPlace, row, textInput, write } from "./row.js";

/** A number or some text, with its unit or a menu of units. */
function box(field, form) {
  const input = textInput(field, form);
  const unit = field.units
    ? unitMenu(field, form)
    : field.unit && el("span", { className: "unit", id: `${input.id}-unit` }, field.unit);
  return row(field, form, [input, unit].filter(Boolean));
}

/** Fields that share a `unitKey` share their unit. */
function unitMenu(field, form) {
  const unit = typedUnit(field, form.values);
  const options = { ...field.units, [unit]: unitText(field, unit) };
  const menu = select(`${idOf(field.pointer)}-unit`, Object.entries(options), unit, (chosen) => {
    form.type(unitPointer(field), chosen);
    form.rebuild();
  });
  menu.setAttribute("aria-label", `${field.name}: unit`);
  return menu;
}

const ODD_UNITS = {
  day: "per 24 h",
  week: "per 168 h",
  month: "per 730 h",
  year: "per 8,760 h",
};

/** A link may hold a unit that the menu would not have offered, since it could be misread. */
export const unitText = (field, unit) =>
  field.units[unit] ?? (field.isTime ? `${unit}s` : (ODD_UNITS[unit] ?? per(unit)));

/** The text of a choice's value, which is its `preset` if it has none. */
export const chosenIn = (field, values) =>
  TEXT.show(get(values, field.pointer) ?? field.preset?.(values));

function choice(field, form) {
  const current = () => chosenIn(field, form.values);
  const menu = select(idOf(field.pointer), Object.entries(field.options), current(), (value) =>
    write(field, form, value || undefined),
  );
  form.register(field, menu);
  form.watch(() => (menu.value = current()));
  return row(field, form, [menu]);
}

/** A choice between sentences, each made from the values. */
function radios(field, form) {
  const name = idOf(field.pointer);
  const labels = Object.entries(field.options).map(([value, sentence]) => {
    const onchange = () => write(field, form, value);
    const radio = el("input", { type: "radio", id: `${name}-${value}`, name, onchange });
    const text = el("span");
    const label = el("label", {}, radio, text);
    form.watch(() => {
      label.hidden = field.offers?.(value, form.values) === false;
      radio.checked = get(form.values, field.pointer) === value;
      fill(text, sentence(form.values));
    });
    return label;
  });
  form.register(field, labels[0].firstChild, () => !get(form.values, field.pointer));
  const legend = el("legend", {}, field.label);
  return el("fieldset", { className: "field radios" }, legend, labels, errorPlace());
}

/** A tick box. Ticked, it stores its `on`. */
function flag(field, form) {
  const tick = el("input", {
    id: idOf(field.pointer),
    type: "checkbox",
    checked: Boolean(get(form.values, field.pointer)),
    onchange: () =>
      write(field, form, tick.checked ? structuredClone(field.on ?? true) : undefined),
  });
  form.register(field, tick);
  return row(field, form, [tick], "flag");
}

/** The two ends of a search. With neither it finds its own, unless it `isDroppedEmpty`. */
function range(field, form) {
  const [least, most] = Object.entries({ min: "from", max: "to" }).map(([end, word]) => {
    const pointer = `${field.pointer}/${end}`;
    const input = textInput({ ...field, pointer, codec: WHOLE, blank: "any" }, form, (value) => {
      form.type(pointer, value);
      if (!field.isDroppedEmpty)
        set(form.values, field.pointer, get(form.values, field.pointer) ?? {});
      form.edited();
    });
    input.setAttribute("aria-label", `${field.label}, ${word}`);
    return input;
  });
  const to = el("span", { className: "unit", "aria-hidden": "true" }, "to");
  return row(field, form, [least, to, most], "range");
}

const TIMING_UNITS = ["minute", "hour", "day", "week", "month", "year"];

/** Whether a block of the fleet gives a `rate` or a `mean_time`. */
export const givenIn = (field, values) =>
  get(values, `${field.pointer}/rate`) === undefined ? "mean_time" : "rate";

const DISTANCES = { km: "km", mile: "miles" };

/** A field that takes a distance keeps that unit at its `distanceAt`, and its block is in hours. */
export const timingUnit = (field, values) =>
  (field.distanceAt && get(values, field.distanceAt)) ??
  get(values, `${field.pointer}/unit`) ??
  timeUnit(values);

export const timingText = (given, unit) =>
  given === "rate" ? `times ${per(unit)}` : (DISTANCES[unit] ?? `${unit}s`);

/** A mean time or a rate. One menu says which, and in what unit. */
function timing(field, form) {
  const at = (name) => `${field.pointer}/${name}`;
  const store = () => {
    const [name, unit] = menu.value.split(" ");
    const text = input.value.trim();
    form.type(at("unit"), unit in DISTANCES ? "hour" : unit);
    if (field.distanceAt) form.type(field.distanceAt, unit in DISTANCES ? unit : undefined);
    for (const each of ["mean_time", "rate"])
      form.type(at(each), each === name && text ? PLAIN.read(text) : undefined);
    form.edited();
  };
  const given = givenIn(field, form.values);
  const own = { ...field, codec: PLAIN, pointer: at(given) };
  const input = Object.assign(textInput(own, form, store), { id: idOf(field.pointer) });
  const unit = timingUnit(field, form.values);
  const times = unit in DISTANCES ? TIMING_UNITS : [...TIMING_UNITS, unit];
  const distances = field.distanceAt ? Object.keys(DISTANCES) : [];
  const options = Object.entries({ mean_time: [...times, ...distances], rate: times }).flatMap(
    ([name, units]) => units.map((each) => [`${name} ${each}`, timingText(name, each)]),
  );
  const menu = select(idOf(at("unit")), options, `${given} ${unit}`, store);
  menu.setAttribute("aria-label", `${field.name}: unit`);
  const other = at(given === "rate" ? "mean_time" : "rate");
  form.register({ ...own, pointer: other, needed: undefined }, input);
  form.register({ name: field.name, pointer: at("unit") }, menu);
  const element = row(own, form, [input, menu]);
  form.watch(() =>
    fill(element.children[0], menu.value.startsWith("rate") ? field.rateLabel : field.label),
  );
  return element;
}

/** A number to vary, of those in `choices`. Its values are typed as its own field's would be. */
function axis({ pointer, label, choices }, form) {
  const known = choices(form.sections, form.values);
  const field = { pointer: `${pointer}/parameter`, label, name: "The number to vary" };
  const parameter = TEXT.show(get(form.values, field.pointer));
  const options = Array.from(known, ([path, { name }]) => [path, name]);
  const menu = select(idOf(field.pointer), options, parameter, (path) => {
    const today = get(form.values, known.get(path)?.pointer ?? "/none");
    form.type(pointer, {
      parameter: path,
      values: today === undefined ? undefined : [today],
    });
    form.rebuild(menu.id);
  });
  form.register(field, menu);
  const { codec = PLAIN, unit, units, unitKey, isTime } = known.get(parameter) ?? {};
  const values = {
    pointer: `${pointer}/values`,
    label: "Values to try",
    name: "Values to try",
    codec: listOf(codec),
    layout: "stacked",
    unit,
    units,
    unitKey,
    isTime,
  };
  return el("div", {}, row(field, form, [menu], "stacked"), box(values, form));
}

/** A list of records. With `fresh`, which makes a new one, they can be added and removed. */
function rows(field, form) {
  const entries = listAt(form.values, field.pointer);
  const what = field.label.toLowerCase();
  const addId = `${idOf(field.pointer)}-add`;
  const change = (edit) => () => {
    edit();
    field.after?.(form.values);
    form.rebuild(addId);
  };
  const groups = entries.map((entry, index) => {
    const drop = () => {
      field.removing?.(form.values, index);
      remove(form.values, `${field.pointer}/${index}`);
    };
    return el(
      "fieldset",
      { className: "entry-group" },
      el("legend", {}, field.title?.(entry) ?? `${field.label} ${index + 1}`),
      field.fields(index, form.values).map((each) => form.control(each)),
      (field.fresh || field.isRemovable?.(entry, entries)) &&
        link(field.fresh ? "Remove" : "Leave it out", change(drop), {
          "aria-label": field.fresh
            ? `Remove ${what} ${index + 1}`
            : `Leave out ${field.title(entry)}`,
        }),
    );
  });
  const append = () => form.type(field.pointer, [...entries, field.fresh(form.values)]);
  const add = `Add ${/^[aeiou]/.test(what) ? "an" : "a"} ${what}`;
  return el(
    "div",
    { className: "rows" },
    groups,
    field.fresh && button(add, change(append), { id: addId }),
  );
}

export const CONTROLS = {
  number: box,
  numbers: box,
  text: box,
  choice,
  radios,
  flag,
  range,
  timing,
  hours,
  axis,
  rows,
};
