// Where a queue keeps its entries.

/**
 * A store of texts by key. A Map is one. `set` throws if there is no room.
 * @typedef {object} Storage
 * @property {() => Iterable<string>} keys
 * @property {(key: string) => string | null | undefined} get
 * @property {(key: string, value: string) => unknown} set
 * @property {(key: string) => unknown} delete
 */

/**
 * Returns localStorage, or nothing where there is none or it is forbidden.
 * @returns {Storage | undefined}
 */
export function browserStorage() {
  try {
    const local = window.localStorage;
    return {
      keys: () => Object.keys(local),
      get: (key) => local.getItem(key),
      set: (key, value) => local.setItem(key, value),
      delete: (key) => local.removeItem(key),
    };
  } catch {
    return undefined;
  }
}
