// The control for working hours: a menu of usual weeks, and under it the spans to edit freely.

import { button, el, link, select } from "../dom.js";
import { number } from "../format.js";
import { originOf } from "../origins.js";
import { get, listAt } from "../pointer.js";
import { DAYS, EVERY_DAY, WEEKDAYS, hoursAWeek, spanText, spelledOut } from "../week.js";
import { idOf } from "./fields.js";
import { CLOCK, PLAIN, TEXT, WHOLE } from "./numbers.js";
import { errorPlace, row, textInput, write } from "./row.js";

const DAY_SHIFT = { days: WEEKDAYS, start: "08:00", end: "16:00" };

const PRESETS = {
  always: { text: "Round the clock", spans: undefined },
  weekdays: { text: "Weekdays", spans: [DAY_SHIFT] },
  two_shifts: {
    text: "Two shifts",
    spans: [
      { days: WEEKDAYS, start: "06:00", end: "14:00" },
      { days: WEEKDAYS, start: "14:00", end: "22:00" },
    ],
  },
  every_day: { text: "Days, all week", spans: [{ start: "06:00", end: "18:00" }] },
};

/** What a shift has beside its hours. */
const OF_A_SHIFT = [
  { key: "name", label: "Name", codec: TEXT, layout: "text", blank: "none" },
  { key: "repairmen", label: "Repairmen on it", codec: WHOLE, blank: "the crew" },
  { key: "pay_factor", label: "Pay is multiplied by", codec: PLAIN, blank: "1" },
];

const isSameHours = (one, other) => hoursText(one) === hoursText(other);

/** "Mon–Fri 08:00–16:00; Sat 08:00–12:00 (1 on duty, pay × 1.5)". */
export function hoursText(spans) {
  if (spans === undefined) return PRESETS.always.text;
  const described = spelledOut(spans).map(({ repairmen, pay_factor: pay = 1, ...span }) => {
    const own = [
      Number.isFinite(repairmen) && `${repairmen} on duty`,
      Number.isFinite(span.machines) && `${span.machines} needed`,
      pay !== 1 && `pay × ${pay}`,
    ];
    return spanText(span) + (own.some(Boolean) ? ` (${own.filter(Boolean).join(", ")})` : "");
  });
  return described.join("; ");
}

/** With `isCrew`, the spans are shifts. `ofASpan` lists what else any other span has. */
export function hours(field, form) {
  const id = idOf(field.pointer);
  const spans = () => get(form.values, field.pointer);
  const store = (value, focusId) => {
    write({ ...field, rebuilds: true }, form, structuredClone(value));
    document.getElementById(focusId)?.focus();
  };
  const isEditing =
    form.isUnfolded(id) &&
    spans() !== undefined &&
    originOf(form.values, field.pointer) !== "default";
  const preset = () => Object.keys(PRESETS).find((key) => isSameHours(PRESETS[key].spans, spans()));
  const options = Object.entries(PRESETS).map(([key, { text }]) => [key, text]);
  const choose = (key) => {
    form.setUnfolded(id, key === "other");
    store(key === "other" ? (spans() ?? [DAY_SHIFT]) : PRESETS[key].spans, id);
  };
  const shown = () => (!isEditing && preset()) || "other";
  const menu = select(id, [...options, ["other", "Other hours"]], shown(), choose);
  form.register(field, menu);
  form.watch(() => (menu.value = shown()));
  const edit = () => {
    form.setUnfolded(id, true);
    form.type(field.pointer, spans());
    form.show(form.values);
    document.getElementById(`${id}-0-days-mon`)?.focus();
  };
  const editLink = !isEditing && link("Edit", edit, { "aria-label": `Edit: ${field.name}` });
  const hint = () =>
    spans() && [`${hoursText(spans())}: ${number(hoursAWeek(spans()))} hours a week. `, editLink];
  const addId = `${id}-add`;
  const editor = isEditing && [
    listAt(form.values, field.pointer).map((_, index, all) =>
      spanEditor(field, form, index, () =>
        store(all.length > 1 ? all.toSpliced(index, 1) : undefined, id),
      ),
    ),
    button(
      field.isCrew ? "Add a shift" : "Add hours",
      () => store([...listAt(form.values, field.pointer), { ...DAY_SHIFT, days: ["sat"] }], addId),
      { id: addId },
    ),
  ];
  return el(
    "div",
    { className: "hours" },
    row({ ...field, hint, textOf: hoursText }, form, [menu]),
    editor,
  );
}

function spanEditor(field, form, index, onRemove) {
  const title = `${field.isCrew ? "Shift" : "Hours"} ${index + 1}`;
  const part = ({ key, label, ...more }) => ({
    pointer: `${field.pointer}/${index}/${key}`,
    label,
    name: `${title}: ${label.toLowerCase()}`,
    ...more,
  });
  // Emptying a part of the hours is a change to them too.
  const store = (each) => (value) => {
    form.type(each.pointer, value, { isChoice: true });
    form.edited();
  };
  const times = [
    part({ key: "start", label: "From", codec: CLOCK, blank: "00:00" }),
    part({ key: "end", label: "Until", codec: CLOCK, blank: "24:00" }),
  ];
  const [start, end] = times.map((each) => textInput(each, form, store(each)));
  start.setAttribute("aria-label", times[0].name);
  end.setAttribute("aria-label", times[1].name);
  const to = el("span", { className: "unit", "aria-hidden": "true" }, "to");
  return el(
    "fieldset",
    { className: "entry-group" },
    el("legend", {}, title),
    dayTicks(part({ key: "days", label: "Days" }), form),
    row(times[0], form, [start, to, end], "range"),
    (field.isCrew ? OF_A_SHIFT : (field.ofASpan ?? []))
      .map(part)
      .map((each) => row(each, form, [textInput(each, form, store(each))])),
    link("Remove", onRemove, { "aria-label": `Remove ${title.toLowerCase()}` }),
  );
}

function dayTicks(field, form) {
  const ticks = EVERY_DAY.map((day) =>
    el("input", {
      type: "checkbox",
      id: `${idOf(field.pointer)}-${day}`,
      checked: spelledOut([{ days: get(form.values, field.pointer) }])[0].days.includes(day),
      onchange() {
        form.type(
          field.pointer,
          EVERY_DAY.filter((_, index) => ticks[index].checked),
        );
        form.edited();
      },
    }),
  );
  const fault = (days) => (days.length ? null : "Tick at least one day.");
  form.register({ ...field, codec: { fault } }, ticks[0]);
  const labels = ticks.map((tick, index) => el("label", {}, tick, DAYS[EVERY_DAY[index]]));
  return el(
    "div",
    { className: "field days", role: "group", "aria-label": field.name },
    labels,
    errorPlace(),
  );
}
