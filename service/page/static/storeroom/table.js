// The table of items, which can be searched and sorted. It draws one page of rows at a time.

import { button, el, fill, link, paragraph, refill, table } from "../dom.js";
import { download, isChangedBySpreadsheets } from "../exports.js";
import { count, number } from "../format.js";
import { COLUMNS, SELECTIONS, cellOf, known, sorted, total } from "./rows.js";

const PAGE_ROWS = 15;

const { name, description, price, todayMin, todayMax, min, max, toBuy, outlay, excess } = COLUMNS;
const TEXTS = [name, description, COLUMNS.class];
const STOCK_LIST = [...TEXTS, price, todayMin, todayMax, min, max, toBuy, outlay, excess];
const SUMS = [outlay, COLUMNS.excessWorth, COLUMNS.change, COLUMNS.worth];

/** Where the reader is. It holds while the same storeroom is planned again. */
let place;

const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export class ItemTable {
  #rows;
  #texts;
  #title;
  #onOpen;
  #choices = el("div", { className: "selections", role: "group", "aria-label": "Which items" });
  #page = el("div");

  /**
   * @param {any[]} rows
   * @param {{title: string, source: string}} about the plan's title, and what names its storeroom
   * @param {() => void} onOpen is called when another row becomes the `open` one
   */
  constructor(rows, { title, source }, onOpen) {
    this.#rows = rows;
    this.#title = title;
    this.#onOpen = onOpen;
    this.#texts = new Map(
      rows.map((row) => [row, searchable(TEXTS.map(({ of }) => of(row) ?? "").join(" "))]),
    );
    if (place?.source !== source) place = { source, words: "" };
    const { toBuy: first, all } = SELECTIONS;
    if (!place.isChosen || !rows.some(place.selection.has))
      this.#select(rows.some(first.has) ? first : all);
    this.#draw();
  }

  /** The row whose record is shown: the one that the reader chose, or else the first. */
  get open() {
    const chosen = this.#rows.find(({ item }) => item.name === place.open);
    return chosen ?? this.#shown()[0] ?? this.#rows[0];
  }

  get card() {
    const box = el("input", {
      id: "item-search",
      type: "search",
      value: place.words,
      placeholder: "Search by number, description or class",
      "aria-label": "Search the items",
      oninput: () => this.#go({ words: box.value, start: 0 }),
    });
    return { body: [box, this.#choices, this.#page], downloads: this.#downloads() };
  }

  #select(selection) {
    const by = known([selection.by, price], this.#rows)[0];
    Object.assign(place, { selection, by, rises: by !== price && selection.rises, start: 0 });
  }

  #go(change) {
    Object.assign(place, change, { isChosen: true });
    this.#draw();
  }

  #matching() {
    const words = searchable(place.words).split(/\s+/).filter(Boolean);
    return this.#rows.filter((row) => words.every((word) => this.#texts.get(row).includes(word)));
  }

  #shown() {
    return sorted(this.#matching().filter(place.selection.has), place.by, place.rises);
  }

  #columns() {
    return known(place.selection.columns, this.#rows);
  }

  #draw() {
    const matching = this.#matching();
    const choices = Object.entries(SELECTIONS)
      .filter(([, { has }]) => this.#rows.some(has))
      .map(([key, each]) =>
        button(
          `${each.label} (${number(matching.filter(each.has).length)})`,
          () => this.#choose(each),
          {
            id: `items-${key}`,
            "aria-pressed": String(each === place.selection),
          },
        ),
      );
    const rows = this.#shown();
    if (place.start >= rows.length) place.start = 0;
    refill(this.#choices, choices);
    const across = this.#page.querySelector(".scroller")?.scrollLeft ?? 0;
    refill(
      this.#page,
      paragraph("hint", place.selection.about),
      rows.length ? [this.#table(rows), this.#pager(rows)] : this.#nothing(matching),
    );
    this.#page.querySelector(".scroller")?.scrollTo(across, 0);
  }

  #choose(selection) {
    this.#select(selection);
    this.#go({});
  }

  #table(rows) {
    const columns = this.#columns();
    const heading = (column, index) => {
      const rises = column === place.by ? !place.rises : TEXTS.includes(column);
      const sort = () => this.#go({ by: column, rises, start: 0 });
      return link(column.heading, sort, { id: `items-sort-${index}` });
    };
    const cells = (row, index) => [
      [
        link(row.item.name, () => this.#openRow(row), { id: `item-${index}` }),
        el("span", { className: "hint" }, row.item.description),
      ],
      ...columns.map((column) => cellOf(row, column)),
    ];
    const all = [name, ...columns];
    const page = rows.slice(place.start, place.start + PAGE_ROWS);
    const element = table("Items", all.map(heading), page.map(cells));
    const order = place.rises ? "ascending" : "descending";
    element.querySelectorAll("thead th")[all.indexOf(place.by)]?.setAttribute("aria-sort", order);
    return element;
  }

  #openRow(row) {
    place.open = row.item.name;
    this.#onOpen();
  }

  #pager(rows) {
    const { start } = place;
    const end = Math.min(start + PAGE_ROWS, rows.length);
    const sum = this.#columns().find((column) => SUMS.includes(column));
    const turn = (label, to, isPossible) =>
      rows.length > PAGE_ROWS &&
      button(label, () => isPossible && this.#go({ start: to }), {
        id: `items-${label.toLowerCase()}`,
        "aria-disabled": String(!isPossible),
      });
    const status = fill(
      el("p", { role: "status" }),
      rows.length > PAGE_ROWS && `${number(start + 1)} to ${number(end)} of `,
      `${count(rows.length, "item")}.`,
      sum && ` ${sum.heading}: ${number(total(rows, sum.of))} in all.`,
    );
    const turns = [
      turn("Previous", start - PAGE_ROWS, start > 0),
      turn("Next", end, end < rows.length),
    ];
    return el("div", { className: "actions pager" }, status, turns);
  }

  #nothing(matching) {
    const showAll = () => this.#choose(SELECTIONS.all);
    return el(
      "p",
      { className: "pager", role: "status" },
      matching.length
        ? ["None of these matches. ", link("Look in all items", showAll, { id: "items-elsewhere" })]
        : "No item matches.",
    );
  }

  #downloads() {
    const texts = known(TEXTS, this.#rows);
    const listed = known(STOCK_LIST, this.#rows);
    const list = (label, more) =>
      download(
        label,
        this.#title,
        listed.map(({ heading }) => heading),
        () => this.#rows.map((row) => listed.map(({ of }) => of(row) ?? "")),
        { texts: texts.length, ...more },
      );
    const columns = () => [...new Set([...texts, ...this.#columns()])];
    const shown = () => this.#shown().map((row) => columns().map((each) => cellOf(row, each)));
    const headings = () => columns().map(({ heading }) => heading);
    const isMarked = this.#rows.some(({ item }) => isChangedBySpreadsheets(item.name));
    return [
      list("Stock list"),
      isMarked && list("Stock list to import", { isForImport: true }),
      download("These items", this.#title, headings, shown, { texts: texts.length }),
      paragraph(
        "hint",
        "The stock list has every item’s new levels, to load back into your stores system. ",
        isMarked &&
          "It has an apostrophe before item numbers that a spreadsheet would change. The one to import has them as they were.",
      ),
    ];
  }
}
