// A form over a JSON document. It edits in place, so a field that it does not show is never lost.

import { byId, el, fill } from "../dom.js";
import { get, isWithin } from "../pointer.js";
import { control } from "./controls.js";
import { inWords } from "./messages.js";
import { dotted } from "./names.js";

export class Form {
  values = {};
  #root;
  #sections;
  #onEdit;
  #reword;
  #places = [];
  #watchers = [];

  /** `reword` puts an error of the API into this form's words. */
  constructor(root, sections, { onEdit = () => {}, reword = inWords }) {
    this.#root = root;
    this.#sections = sections;
    this.#onEdit = onEdit;
    this.#reword = reword;
  }

  /** Show a document. Sections that are unfolded stay so. */
  show(values) {
    const unfolded = Array.from(this.#root.querySelectorAll("details"), (each) => each.open);
    this.values = values;
    this.#places = [];
    this.#watchers = [];
    fill(
      this.#root,
      this.#sections.map((section) => this.#section(section)),
    );
    this.#root.querySelectorAll("details").forEach((each, index) => (each.open = unfolded[index]));
    this.#refresh();
  }

  /** What is wrong with the text as typed, in the shape of the API's errors. */
  faults() {
    return this.#places.flatMap(({ pointer, fault }) => {
      const value = get(this.values, pointer);
      const detail = value !== undefined && fault?.(value);
      return detail ? [{ pointer, detail }] : [];
    });
  }

  /** Show each error at its field. Returns them reworded, with its `input` and `name`. */
  showErrors(errors) {
    this.clearErrors();
    return errors.map(({ pointer, detail }) => {
      const place = this.#placeOf(pointer);
      if (!place) return { pointer, detail };
      const { input, name } = place;
      const isOwnName = (word) => `.${dotted(pointer)}`.endsWith(`.${word}`);
      const plain = detail.replace(/^\S+(?= is )/, (word) => (isOwnName(word) ? "This" : word));
      const text = this.#reword(plain, this.values);
      input.setAttribute("aria-invalid", "true");
      input.closest("details")?.setAttribute("open", "");
      input.closest(".field").querySelector(".error").append(`${text} `);
      return { pointer, detail: text, input, name };
    });
  }

  clearErrors() {
    for (const { input } of this.#places) input.removeAttribute("aria-invalid");
    for (const error of this.#root.querySelectorAll(".error")) fill(error);
  }

  register({ pointer, name }, input, fault) {
    this.#places.push({ pointer, name, input, fault });
  }

  watch(update) {
    this.#watchers.push(update);
  }

  edited() {
    this.#refresh();
    this.#onEdit();
  }

  /** After an edit that changes which controls there are. */
  rebuild(focusId) {
    this.show(this.values);
    byId(focusId).focus();
    this.#onEdit();
  }

  #refresh() {
    for (const update of this.#watchers) update();
  }

  /** The control that holds a pointer, or else the first in the block that it names. */
  #placeOf(pointer) {
    return (
      this.#places.find((place) => isWithin(pointer, place.pointer)) ??
      (pointer && this.#places.find((place) => isWithin(place.pointer, pointer)))
    );
  }

  #section({ title, folded, hint, fields }) {
    const first = this.#places.length;
    const body = [
      hint && el("p", { className: "hint" }, hint),
      fields.map((field) => control(field, this)),
    ];
    if (!folded) return el("fieldset", {}, el("legend", {}, title), body);
    const places = this.#places.slice(first);
    const badge = el("span", { className: "badge" }, "in use");
    this.watch(
      () => (badge.hidden = !places.some(({ pointer }) => get(this.values, pointer) !== undefined)),
    );
    return el("details", {}, el("summary", {}, title, " ", badge), body);
  }
}
