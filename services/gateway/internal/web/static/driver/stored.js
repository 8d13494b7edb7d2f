// What the page keeps on the phone, so that it opens without a network. The queue keeps the steps and the fixes.

import { recall, remember } from "../lib/storage.js";

/** @typedef {"session" | "plan" | "inbox" | "drafts"} Shelf */

/** @param {Shelf} shelf */
const keyOf = (shelf) => `driver.v1.${shelf}`;

/** Returns nothing if the shelf is empty, damaged or another's. @param {Shelf} shelf @param {string} owner @returns {any} */
export function load(shelf, owner) {
  try {
    const stored = JSON.parse(recall(keyOf(shelf)));
    return stored.owner === owner ? stored.value : undefined;
  } catch {
    return undefined;
  }
}

/** @param {Shelf} shelf @param {string} owner @param {unknown} value */
export function save(shelf, owner, value) {
  remember(keyOf(shelf), JSON.stringify({ owner, value }));
}

/** Leaves no rider's name on the phone. */
export function forgetAll() {
  for (const shelf of /** @type {Shelf[]} */ (["session", "plan", "inbox", "drafts"])) remember(keyOf(shelf), "");
}
