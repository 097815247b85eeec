// A form over a JSON document. It edits in place, so a field that it does not show is never lost.

import { byId, el, fill, link, paragraph } from "../dom.js";
import { originOf, put } from "../origins.js";
import { get, isWithin } from "../pointer.js";
import { CONTROLS } from "./controls.js";
import { applies, fieldsIn, holdsValue } from "./fields.js";

export class Form {
  /** @type {any} */
  values = {};
  sections = [];
  #root;
  #onEdit;
  #places = [];
  #watchers = [];
  #unfolded = new Set();

  /**
   * @param {HTMLElement} root
   * @param {(field?: any) => void} onEdit
   */
  constructor(root, onEdit = () => {}) {
    this.#root = root;
    this.#onEdit = onEdit;
  }

  /** Show a document. What the reader has unfolded stays so, and the focus stays where it is. */
  show(values, sections = this.sections) {
    const focused = this.#root.contains(document.activeElement) && document.activeElement?.id;
    this.values = values;
    this.sections = sections;
    this.#places = [];
    this.#watchers = [];
    this.#follow();
    fill(
      this.#root,
      sections.map((section) => !section.isUnseen && this.#section(section)),
    );
    this.#refresh();
    if (focused) byId(focused)?.focus({ preventScroll: true });
  }

  /** The controls that are empty, and that an answer needs. Each has a `name` and an `input`. */
  missing() {
    return this.#places.filter(
      ({ field, isBlank }) =>
        applies(field, this.values) && field.needed?.(this.values) && isBlank(),
    );
  }

  /** What is wrong with the text as typed, in the shape of the API's errors. */
  faults() {
    return this.#places.flatMap(({ field }) => {
      const { pointer, codec } = field;
      const value = get(this.values, pointer);
      if (value === undefined || !applies(field, this.values)) return [];
      const detail = codec?.fault(value) || field.fault?.(value, this.values);
      return detail ? [{ pointer, detail }] : [];
    });
  }

  /** Show each error at its field. Returns them so, each with its `text`, `input` and `name`. */
  showErrors(errors, inWords) {
    this.clearErrors();
    return errors.map((error) => {
      const { pointer } = error;
      const { input, name } = this.#placeOf(pointer) || {};
      const text = inWords(error);
      if (!input) return { pointer, text };
      input.setAttribute("aria-invalid", "true");
      input.closest(".field").querySelector(".error").append(`${text} `);
      this.#reveal(input);
      return { pointer, text, input, name };
    });
  }

  clearErrors() {
    for (const { input } of this.#places) input.removeAttribute("aria-invalid");
    for (const error of this.#root.querySelectorAll(".error")) fill(error);
  }

  focus(input) {
    this.#reveal(input);
    input.focus();
  }

  // What follows is for the controls.

  /** Make a field's control, which hides while the field does not apply. */
  control(field) {
    const element = CONTROLS[field.kind](field, this);
    element.classList.toggle("rare", Boolean(field.rare));
    this.watch(() => {
      element.hidden = !applies(field, this.values);
      if (holdsValue(field, this.values)) element.classList.remove("rare");
    });
    return element;
  }

  /** Say which input stands for a field. */
  register(field, input, isBlank = () => !input.value.trim()) {
    this.#places.push({ field, name: field.name, input, isBlank });
  }

  /** Call `update` whenever the values change. */
  watch(update) {
    this.#watchers.push(update);
  }

  /** Store what the reader typed or chose. Unless it `isChoice`, an empty value says nothing. */
  type(pointer, value, { isChoice = false } = {}) {
    put(this.values, pointer, value, value !== undefined || isChoice ? "typed" : undefined);
  }

  edited(field) {
    this.#follow();
    this.#refresh();
    this.#onEdit(field);
  }

  /** After an edit that changes other controls too. */
  rebuild(focusId, field) {
    this.show(this.values);
    byId(focusId)?.focus();
    this.#onEdit(field);
  }

  /** Whether the reader has unfolded a part of the form. */
  isUnfolded(key) {
    return this.#unfolded.has(key);
  }

  setUnfolded(key, isOpen) {
    this.#unfolded[isOpen ? "add" : "delete"](key);
  }

  #follow() {
    for (const { pointer, follows } of fieldsIn(this.sections, this.values))
      if (follows && originOf(this.values, pointer) === "default") {
        const value = structuredClone(follows(this.values));
        put(this.values, pointer, value, value === undefined ? undefined : "default");
      }
  }

  #refresh() {
    for (const update of this.#watchers) update();
  }

  #reveal(input) {
    for (let element = input; element !== this.#root; element = element.parentElement) {
      element.classList.remove("rare");
      element.hidden = false;
      if (element instanceof HTMLDetailsElement) element.open = true;
    }
  }

  /** The innermost control that holds a pointer, or else the first in the block that it names. */
  #placeOf(pointer) {
    return (
      this.#places.findLast(({ field }) => isWithin(pointer, field.pointer)) ??
      (pointer && this.#places.find(({ field }) => isWithin(field.pointer, pointer)))
    );
  }

  /** A section is `folded` or not. `more` names the link that brings out its rare fields. */
  #section({ title, heading, folded, hint, more, fields, shown }) {
    const first = this.#places.length;
    const body = [hint && paragraph("hint", hint), fields.map((field) => this.control(field))];
    const section = folded
      ? this.#folded(title, body, this.#places.slice(first))
      : el("fieldset", {}, el("legend", {}, title), body);
    if (more) section.append(this.#moreLink(more, section));
    if (shown) this.watch(() => (section.hidden = !shown(this.values)));
    return [heading && el("h2", { className: "part" }, heading), section];
  }

  #folded(title, body, places) {
    const badge = el("span", { className: "badge" }, "in use");
    const isUsed = ({ field }) => !field.isUsual && holdsValue(field, this.values);
    this.watch(() => (badge.hidden = !places.some(isUsed)));
    const details = el("details", {}, el("summary", {}, title, " ", badge), body);
    details.open = this.isUnfolded(title);
    details.ontoggle = () => this.setUnfolded(title, details.open);
    return details;
  }

  #moreLink(text, section) {
    section.classList.toggle("in-full", this.isUnfolded(text));
    const showAll = () => {
      this.setUnfolded(text, true);
      section.classList.add("in-full");
      section.querySelector(".rare:not([hidden]) :is(input, select, button)")?.focus();
    };
    return link(text, showAll, { className: "link more" });
  }
}
