// The stored form of a queue. Each entry has a storage key of its own, hailway.queue.v1.NAME/NUMBER.KEY.KIND, so two
// tabs that add at once never write over each other, and sorting the keys gives the order.

import { parseJSON } from "./error.js";

/** @import { Storage } from "./storage.js" */

/** @typedef {"step" | "fix" | "refused"} Kind */

/**
 * @typedef {object} Entry
 * @property {string} key is its idempotency key.
 * @property {number} deviceTime is when it happened, in milliseconds by the device's clock.
 * @property {string} [time] is the same by the server's. It is absent until the offset is known, and then never changes.
 * @property {any} body is the step or the fix.
 * @property {{code: string, status: number, message: string}} [error] is why it was refused.
 */

const digits = 12;

export class Journal {
  #prefix;
  #storage;
  /** What the storage had no room for, or all if there is none. It lasts as long as the program. @type {Map<string, string>} */
  #memory = new Map();

  /** @param {string} name @param {Storage | undefined} storage */
  constructor(name, storage) {
    this.#prefix = `hailway.queue.v1.${encodeURIComponent(name)}/`;
    this.#storage = storage;
  }

  /** Whether every step would outlast the program. */
  get durable() {
    return this.#storage !== undefined && ![...this.#memory.keys()].some((slot) => kindOf(slot) === "step");
  }

  /** @param {string} storageKey */
  owns(storageKey) {
    return storageKey.startsWith(this.#prefix);
  }

  /**
   * Returns the storage keys of the entries, the oldest first.
   * @param {Kind[]} kinds
   */
  slots(...kinds) {
    const all = new Set([...(this.#storage?.keys() ?? []), ...this.#memory.keys()]);
    return [...all].filter((slot) => this.owns(slot) && kinds.includes(kindOf(slot))).sort();
  }

  /**
   * Returns nothing if the entry has gone meanwhile, or is damaged.
   * @param {string} slot
   * @returns {Entry | undefined}
   */
  read(slot) {
    const entry = parseJSON(this.#memory.get(slot) ?? this.#storage?.get(slot) ?? "");
    return entry?.body && Number.isFinite(entry.deviceTime) ? entry : undefined;
  }

  /** @param {Kind} kind @param {Entry} entry */
  append(kind, entry) {
    const last = this.slots("step", "fix", "refused").at(-1)?.slice(this.#prefix.length);
    const number = (Number.parseInt(last ?? "", 10) || 0) + 1;
    this.write(`${this.#prefix}${String(number).padStart(digits, "0")}.${entry.key}.${kind}`, entry);
  }

  /**
   * Where the storage is full, the oldest fixes make room for a step.
   * @param {string} slot @param {Entry} entry
   */
  write(slot, entry) {
    const text = JSON.stringify(entry);
    this.#memory.delete(slot);
    if (this.#store(slot, text)) return;
    const spare = kindOf(slot) === "step" ? this.slots("fix").filter((fix) => !this.#memory.has(fix)) : [];
    for (const fix of spare) {
      this.#memory.set(fix, this.#storage?.get(fix) ?? "");
      this.#storage?.delete(fix);
      if (this.#store(slot, text)) return;
    }
    this.#memory.set(slot, text);
  }

  /** @param {string} slot */
  remove(slot) {
    this.#memory.delete(slot);
    this.#storage?.delete(slot);
  }

  /** Removes all but the newest entries of a kind. @param {Kind} kind @param {number} limit */
  trim(kind, limit) {
    const slots = this.slots(kind);
    for (const slot of slots.slice(0, Math.max(0, slots.length - limit))) this.remove(slot);
  }

  /** Reports whether the storage has taken the text. @param {string} slot @param {string} text */
  #store(slot, text) {
    try {
      this.#storage?.set(slot, text);
      return this.#storage !== undefined;
    } catch {
      return false;
    }
  }
}

/** @param {string} slot */
export function kindOf(slot) {
  return /** @type {Kind} */ (slot.slice(slot.lastIndexOf(".") + 1));
}
