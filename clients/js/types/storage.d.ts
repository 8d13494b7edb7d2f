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
export function browserStorage(): Storage | undefined;
/**
 * A store of texts by key. A Map is one. `set` throws if there is no room.
 */
export type Storage = {
    keys: () => Iterable<string>;
    get: (key: string) => string | null | undefined;
    set: (key: string, value: string) => unknown;
    delete: (key: string) => unknown;
};
