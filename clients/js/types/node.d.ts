/**
 * Returns a storage that keeps each entry in a file of a folder, which it makes if need be.
 * @param {string} folder
 * @returns {import("./storage.js").Storage}
 */
export function fileStorage(folder: string): import("./storage.js").Storage;
