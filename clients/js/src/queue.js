// Keeps a driver's steps and fixes until the server has them, and sends them in order, each with its true time.
// Two tabs may send the same entry: its key makes the second harmless, so there is no lock for a frozen tab to hold.

import { HailwayError } from "./error.js";
import { Journal, kindOf } from "./journal.js";
import { browserStorage } from "./storage.js";
import { backOff } from "./timing.js";
import { newKey } from "./transport.js";

/** @import { Fix, FixesTaken, Ride, Step, Task } from "../messages.js" */
/** @import { Client } from "./client.js" */
/** @import { Entry } from "./journal.js" */

/** @typedef {{key: string, time: string, step: Step}} QueuedStep Its time is by the server's clock, as far as that is known. */
/** @typedef {QueuedStep & {error: {code: string, status: number, message: string}}} RefusedStep */

/**
 * @typedef {object} QueueOptions
 * @property {string} name keeps one driver's entries from another's in the same storage. Give the vehicle's id.
 * @property {import("./storage.js").Storage} [storage] is localStorage in a browser, and else memory, unless given.
 * @property {number} [maxFixes] is how many fixes wait at most: 1,000 unless given. The oldest go first, and steps never do.
 * @property {() => void} [onChange] is called when pending, refused or error may have changed, also by another tab's doing.
 * @property {(step: QueuedStep, answer: Ride | Task) => void} [onSent] is called for each step that this queue gets through.
 * @property {(step: RefusedStep) => void} [onRefused] is called for each that the server refuses for good.
 * @property {(answer: FixesTaken) => void} [onFixes] is called with the answer to each batch of fixes.
 */

const fixesPerRequest = 500;
const maxRefused = 100;

export class Queue {
  /** Why the last attempt failed, while entries wait for the next. @type {HailwayError | undefined} */
  error;
  #client;
  #options;
  #journal;
  #closing = new AbortController();
  /** The loop that sends, for as long as anything waits. @type {Promise<void> | undefined} */
  #sending;

  /**
   * Begins at once to send what the storage holds.
   * @param {Client} client
   * @param {QueueOptions} options
   */
  constructor(client, options) {
    if (!options?.name) throw new TypeError("a queue needs a name, such as the vehicle's id");
    this.#client = client;
    this.#options = options;
    this.#journal = new Journal(options.name, options.storage ?? browserStorage());
    globalThis.addEventListener?.("storage", ({ key }) => {
      if (!key || !this.#journal.owns(key) || kindOf(key) === "fix") return;
      this.#tell(options.onChange);
      this.flush();
    }, { signal: this.#closing.signal });
    this.flush();
  }

  /** The steps that the server has yet to take, the oldest first. @returns {QueuedStep[]} */
  get pending() {
    return this.#read(this.#journal.slots("step")).map((entry) => this.#describe(entry));
  }

  /** The last 100 steps that were refused for good, until they are dismissed. @returns {RefusedStep[]} */
  get refused() {
    return this.#read(this.#journal.slots("refused")).flatMap((entry) => (entry.error ? { ...this.#describe(entry), error: entry.error } : []));
  }

  /** It is false if steps are only in memory, as the storage is full or there is none. */
  get durable() {
    return this.#journal.durable;
  }

  /**
   * Stores a step that happens now. If the same step still waits, as after a second tap, that one is returned instead.
   * @param {Step} step
   * @returns {QueuedStep}
   */
  step(step) {
    if (!step.verb || !jobOf(step)) throw new TypeError('a step needs a verb and a ride or a task, as in {ride: id, verb: "pickup"}');
    const last = this.pending.findLast((queued) => jobOf(queued.step) === jobOf(step));
    if (last && JSON.stringify(last.step) === JSON.stringify(step)) return last;
    const entry = this.#add("step", step, Date.now());
    this.#tell(this.#options.onChange);
    return this.#describe(entry);
  }

  /**
   * Stores a fix.
   * @param {Omit<Fix, "time"> & {time?: number | string | Date}} fix Its time is by the device's clock, and now unless given.
   */
  fix({ time, ...fix }) {
    const deviceTime = new Date(time ?? Date.now()).getTime();
    if (Number.isNaN(deviceTime)) throw new TypeError(`the time of a fix is ${time}, which is not a time`);
    this.#add("fix", fix, deviceTime);
    this.#journal.trim("fix", this.#options.maxFixes ?? 1000);
  }

  /** Forgets a refused step, once the driver has seen it. @param {string} key */
  dismiss(key) {
    for (const slot of this.#journal.slots("refused")) {
      if (this.#journal.read(slot)?.key === key) this.#journal.remove(slot);
    }
    this.#tell(this.#options.onChange);
  }

  /** Resolves once nothing waits, or the queue is closed. The queue sends without being asked. */
  flush() {
    this.#sending ??= Promise.resolve().then(() => this.#sendUntilEmpty());
    return this.#sending;
  }

  /** Stops sending. What waits stays in the storage. */
  close() {
    this.#closing.abort();
  }

  /** @param {"step" | "fix"} kind @param {unknown} body @param {number} deviceTime */
  #add(kind, body, deviceTime) {
    /** @type {Entry} */
    const entry = { key: newKey(), deviceTime, body };
    if (this.#client.clock.trusted) entry.time = this.#timeOf(entry);
    this.#journal.append(kind, entry);
    this.flush();
    return entry;
  }

  async #sendUntilEmpty() {
    const { signal } = this.#closing;
    let failures = 0;
    try {
      while (!signal.aborted && this.#journal.slots("step", "fix").length > 0) {
        const error = await this.#sendWaiting().catch((failure) => failure);
        if (signal.aborted) return;
        if (error && !(error instanceof HailwayError)) throw error;
        const changed = error?.code !== this.error?.code;
        this.error = error;
        if (changed) this.#tell(this.#options.onChange);
        failures = error ? failures + 1 : 0;
        if (error) await backOff(failures, error, signal);
      }
    } finally {
      this.#sending = undefined;
    }
  }

  /** Sends what waits now. Steps go ahead of fixes that the server cannot take, since another service may be up for them. */
  async #sendWaiting() {
    const slots = this.#journal.slots("step", "fix");
    if (!this.#client.clock.trusted) await this.#client.session(this.#attempt());
    let fixesError;
    for (const batch of batches(slots)) {
      if (kindOf(batch[0]) === "step") await this.#sendStep(batch[0]);
      else fixesError ??= await this.#sendFixes(batch).catch(onlyServerFault);
    }
    if (fixesError) throw fixesError;
  }

  /** @param {string} slot */
  async #sendStep(slot) {
    const entry = this.#journal.read(slot);
    if (!entry) return this.#journal.remove(slot);
    if (!entry.time) { // a repeat must be the same request
      entry.time = this.#timeOf(entry);
      this.#journal.write(slot, entry);
    }
    const step = this.#describe(entry);
    try {
      const answer = await this.#client.step({ ...step.step, time: entry.time }, { ...this.#attempt(), key: entry.key });
      this.#journal.remove(slot);
      this.#tell(this.#options.onSent, step, answer);
    } catch (error) {
      if (!isFinal(error)) throw error;
      this.#refuse(slot, entry, error);
    }
    this.#tell(this.#options.onChange);
  }

  /** @param {string} slot @param {Entry} entry @param {HailwayError} refusal */
  #refuse(slot, entry, { code, status, message }) {
    const error = { code, status, message };
    const takenFromOtherTab = code === "key_reused"; // which dated it a moment apart
    if (!takenFromOtherTab && this.#journal.read(slot)) {
      this.#journal.write(slot.replace(/step$/, "refused"), { ...entry, error });
      this.#journal.trim("refused", maxRefused);
      this.#tell(this.#options.onRefused, { ...this.#describe(entry), error });
    }
    this.#journal.remove(slot);
  }

  /** @param {string[]} slots */
  async #sendFixes(slots) {
    const fixes = this.#read(slots).map((entry) => ({ ...entry.body, time: this.#timeOf(entry) }));
    if (fixes.length > 0) {
      const answer = await this.#client.sendFixes(fixes, this.#attempt()).catch((error) => {
        if (!isFinal(error)) throw error;
        return { accepted: 0, rejected: fixes.map((_, index) => ({ index, reason: error.message })) };
      });
      this.#tell(this.#options.onFixes, answer);
    }
    for (const slot of slots) this.#journal.remove(slot);
  }

  /** The queue does its own retrying. */
  #attempt() {
    return { retries: 0, signal: this.#closing.signal };
  }

  /** @param {string[]} slots */
  #read(slots) {
    return slots.flatMap((slot) => this.#journal.read(slot) ?? []);
  }

  /** @param {Entry} entry */
  #timeOf(entry) {
    return entry.time ?? new Date(entry.deviceTime + this.#client.clock.offset).toISOString();
  }

  /** @param {Entry} entry @returns {QueuedStep} */
  #describe(entry) {
    return { key: entry.key, time: this.#timeOf(entry), step: entry.body };
  }

  /**
   * Calls a listener apart from the queue's own work, which a fault in it then cannot stop.
   * @template {unknown[]} A
   * @param {((...values: A) => void) | undefined} listener
   * @param {A} values
   */
  #tell(listener, ...values) {
    if (listener) queueMicrotask(() => listener(...values));
  }
}

/** @param {Step} step */
function jobOf(step) {
  return "ride" in step ? step.ride : step.task;
}

/** Groups fixes that follow each other. Each step stands alone. @param {string[]} slots */
function batches(slots) {
  /** @type {string[][]} */
  const all = [];
  for (const slot of slots) {
    const last = all.at(-1);
    if (last && kindOf(slot) === "fix" && kindOf(last[0]) === "fix" && last.length < fixesPerRequest) last.push(slot);
    else all.push([slot]);
  }
  return all;
}

/**
 * A bad token is no verdict on an entry, which waits for a better one.
 * @param {unknown} error
 * @returns {error is HailwayError}
 */
function isFinal(error) {
  return error instanceof HailwayError && !error.temporary && error.status !== 401;
}

/** Returns an error of the server's own, and throws any other. @param {unknown} error */
function onlyServerFault(error) {
  if (error instanceof HailwayError && error.status >= 500) return error;
  throw error;
}
