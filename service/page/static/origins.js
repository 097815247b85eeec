// Where each value of a document came from: "typed", "file", "example" or "default".
//
// The form marks what is typed, and `withFile` what a file gives. A value with no mark came in a
// link, and counts as typed. Only typed values are safe from being replaced.

import { get, has, listAt, remove, set } from "./pointer.js";

/** @typedef {"typed" | "file" | "example" | "default"} Origin */

const MARKS = "/page/origins";
/** What the file gives where something else was typed. */
const PASSED_OVER = "/page/file/passed_over";
const BOOKKEEPING = /^\/page\/(version|origins|file|example|picked|confirmed)(\/|$)/;

/** The entries of these lists are known by name, in any case. Any other list is one value. */
const NAMED_LISTS = ["/site/fleets", "/site/crews", "/constraints/classes"];

const folded = (entry) => String(entry?.name).trim().toLowerCase();

/** The entry of a named list that a pointer leads into, as `[list, index, rest]`. */
function entryOf(pointer) {
  const list = NAMED_LISTS.find((each) => pointer.startsWith(`${each}/`));
  return (
    list && [
      list,
      ...pointer
        .slice(list.length)
        .split(/^\/(\d+)/)
        .slice(1),
    ]
  );
}

/** The value that a pointer is part of, such as the working hours of which it is one day. */
function wholeOf(pointer) {
  const rest = entryOf(pointer)?.[2] ?? pointer;
  return pointer.slice(0, pointer.length - (/\/\d+(\/.*)?$/.exec(rest)?.[0].length ?? 0));
}

/** Under what key a value's origin is kept. It holds when a list's entries change places. */
function keyOf(values, pointer) {
  const [list, index, rest] = entryOf(wholeOf(pointer)) || [];
  return list ? `${list}/${folded(get(values, `${list}/${index}`))}${rest}` : wholeOf(pointer);
}

/** The pointer and the value of everything in a document that has an origin of its own. */
function valuesIn(value, at = "") {
  if (BOOKKEEPING.test(at)) return [];
  if (NAMED_LISTS.includes(at) && Array.isArray(value))
    return value
      .flatMap((entry, index) => valuesIn(entry, `${at}/${index}`))
      .filter(([pointer]) => entryOf(pointer)?.[2] !== "/name");
  const isBlock = value?.constructor === Object && (!at || Object.keys(value).length > 0);
  if (!isBlock) return [[at, value]];
  return Object.entries(value).flatMap(([name, inner]) => valuesIn(inner, `${at}/${name}`));
}

function note(values, table, pointer, value) {
  const { [keyOf(values, pointer)]: old, ...others } = get(values, table) ?? {};
  set(values, table, value === undefined ? others : { ...others, [keyOf(values, pointer)]: value });
}

function keepMarks(values, isKept) {
  const marks = Object.entries(get(values, MARKS) ?? {}).filter(([key, mark]) => isKept(key, mark));
  set(values, MARKS, Object.fromEntries(marks));
}

function passOver(values, pointer, value) {
  if (has(values, "/page/file"))
    note(values, PASSED_OVER, pointer, structuredClone(value) ?? undefined);
}

const markAt = (values, pointer) => get(values, MARKS)?.[keyOf(values, pointer)];

/** @returns {Origin} */
export const originOf = (values, pointer) =>
  markAt(values, pointer) ?? (get(values, pointer) === undefined ? "default" : "typed");

export const isTyped = (values, pointer) => originOf(values, pointer) === "typed";

export const isMarked = (values, pointer) => markAt(values, pointer) !== undefined;

/** Whether anything has been typed since the document was opened. */
export const isEdited = (values) => Object.values(get(values, MARKS) ?? {}).includes("typed");

/** What the file gives for a field in which something else was typed. */
export const passedOver = (values, pointer) => get(values, PASSED_OVER)?.[keyOf(values, pointer)];

/**
 * Write a value with its origin. An empty value can have one too: no hours means round the clock.
 * @param {Origin} [origin]
 */
export function put(values, pointer, value, origin) {
  if (origin !== "file" && originOf(values, pointer) === "file")
    passOver(values, pointer, get(values, wholeOf(pointer)));
  note(values, MARKS, pointer, origin);
  set(values, pointer, value);
}

/** Remove a value, whatever its origin. */
export function forget(values, pointer) {
  note(values, MARKS, pointer, undefined);
  remove(values, pointer);
}

/**
 * Write each value of `given`, but where one was typed. A null says that a field is to be empty.
 * @param {Origin} origin
 */
export function offer(values, given, origin) {
  for (const [pointer, value] of valuesIn(structuredClone(given))) {
    if (!isTyped(values, pointer)) put(values, pointer, value ?? undefined, origin);
    else if (origin === "file") passOver(values, pointer, value);
  }
}

/**
 * Give an origin to each value that has none yet, and is as in `source`.
 * @param {Origin} origin
 */
export function markSame(values, source, origin) {
  for (const [pointer, value] of valuesIn(source)) {
    const isSame = JSON.stringify(get(values, pointer)) === JSON.stringify(value);
    if (isSame && !isMarked(values, pointer)) note(values, MARKS, pointer, origin);
  }
}

/**
 * Remove all that has one origin.
 * @param {Origin} origin
 */
export function drop(values, origin) {
  for (const [pointer] of valuesIn(values))
    if (originOf(values, pointer) === origin) remove(values, pointer);
  keepMarks(values, (_, mark) => mark !== origin);
}

/**
 * A scenario in which a file has taken the place of the one before.
 * @param {object} scenario
 * @param {object} given what the file says, in the shape of a scenario
 * @param {object} file its `name`, `summary` and `notes`
 */
export function withFile(scenario, given, file) {
  const next = structuredClone(scenario);
  drop(next, "file");
  remove(next, "/page/picked");
  set(next, "/page/file", { ...file });
  for (const list of NAMED_LISTS.filter((each) => has(given, each)))
    keepEntries(next, list, listAt(given, list));
  offer(next, given, "file");
  return next;
}

/** Give a list these entries' names, each with what is known of it already. */
function keepEntries(values, list, entries) {
  const known = new Map(listAt(values, list).map((entry) => [folded(entry), entry]));
  const kept = entries.filter((entry) => known.has(folded(entry)));
  const isKept = (key) =>
    !key.startsWith(`${list}/`) || kept.some((each) => key.startsWith(`${list}/${folded(each)}/`));
  keepMarks(values, isKept);
  set(
    values,
    list,
    entries.map((entry) => ({ ...known.get(folded(entry)), name: entry.name })),
  );
}
