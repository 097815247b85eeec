// Reading and writing a JSON document by RFC 6901 pointers, which is how the API names fields.

const isContainer = (value) => typeof value === "object" && value !== null;
const isIndex = (step) => /^\d+$/.test(step);
const child = (parent, step) =>
  isContainer(parent) && Object.hasOwn(parent, step) ? parent[step] : undefined;

const stepsOf = (pointer) =>
  pointer
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));

export const parentOf = (pointer) => pointer.slice(0, pointer.lastIndexOf("/"));

/** The dotted path by which sweeps and messages name a field. */
export const pathOf = (pointer) =>
  stepsOf(pointer)
    .join(".")
    .replace(/^fleet\./, "");

export const isWithin = (pointer, outer) => `${pointer}/`.startsWith(`${outer}/`);

export const has = (root, pointer) => stepsOf(pointer).reduce(child, root) !== undefined;

/**
 * The value at a pointer. To the API, null means the same as left out.
 * @param {unknown} root
 * @param {string} pointer
 * @returns {any}
 */
export const get = (root, pointer) => stepsOf(pointer).reduce(child, root) ?? undefined;

/** The list at a pointer, or an empty one. */
export function listAt(root, pointer) {
  const value = get(root, pointer);
  return Array.isArray(value) ? value : [];
}

/** Write a value, and whatever must hold it. Writing `undefined` removes it. */
export function set(root, pointer, value) {
  if (value === undefined) return remove(root, pointer);
  const steps = stepsOf(pointer);
  const last = steps.length - 1;
  let parent = root;
  for (const [depth, step] of steps.slice(0, last).entries()) {
    const [held, wantsList] = [child(parent, step), isIndex(steps[depth + 1])];
    if (!isContainer(held) || Array.isArray(held) !== wantsList) parent[step] = wantsList ? [] : {};
    parent = parent[step];
  }
  parent[steps[last]] = value;
}

/** Remove a value, and any block that this leaves empty. An empty entry of a list stays. */
export function remove(root, pointer) {
  const [outer, step] = [parentOf(pointer), stepsOf(pointer).at(-1)];
  const parent = get(root, outer);
  if (!isContainer(parent)) return;
  if (Array.isArray(parent) && isIndex(step)) parent.splice(Number(step), 1);
  else delete parent[step];
  if (outer && !Object.keys(parent).length && !isIndex(stepsOf(outer).at(-1))) remove(root, outer);
}
