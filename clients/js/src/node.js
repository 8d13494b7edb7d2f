// What only Node can do.

// @ts-ignore: the package is checked without Node's types, as it has no dependencies.
import * as fs from "node:fs";

/**
 * Returns a storage that keeps each entry in a file of a folder, which it makes if need be.
 * @param {string} folder
 * @returns {import("./storage.js").Storage}
 */
export function fileStorage(folder) {
  const suffix = ".json";
  const fileOf = (/** @type {string} */ key) => `${folder}/${encodeURIComponent(key)}${suffix}`;
  fs.mkdirSync(folder, { recursive: true });
  return {
    keys() {
      /** @type {string[]} */
      const names = fs.readdirSync(folder);
      return names.filter((name) => name.endsWith(suffix)).map((name) => decodeURIComponent(name.slice(0, -suffix.length)));
    },
    get(key) {
      try {
        return fs.readFileSync(fileOf(key), "utf8");
      } catch (error) {
        if (/** @type {{code?: string}} */ (error).code === "ENOENT") return undefined;
        throw error;
      }
    },
    set(key, value) { // whole or not at all
      const draft = `${fileOf(key)}.draft`;
      fs.writeFileSync(draft, value, { flush: true });
      fs.renameSync(draft, fileOf(key));
    },
    delete: (key) => fs.rmSync(fileOf(key), { force: true }),
  };
}
