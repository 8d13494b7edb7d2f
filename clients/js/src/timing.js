// Waiting between attempts, and giving up on one.

import { HailwayError } from "./error.js";

/** In milliseconds. */
const firstPause = 250;
const longestPause = 4000;

/**
 * Waits before another attempt: longer after each failure, and at random, so that a fleet does not come back all at
 * once. A browser that finds its network again ends the wait, except for the part that the server has asked for.
 * @param {number} failures in a row, from 1.
 * @param {unknown} error is the last.
 * @param {AbortSignal} [signal] ends the wait.
 */
export async function backOff(failures, error, signal) {
  if (error instanceof HailwayError && error.retryAfter > 0) await pause(error.retryAfter, signal);
  const longest = Math.min(firstPause * 2 ** (failures - 1), longestPause);
  await pause(longest * (1 + Math.random()) / 2, signal, "online");
}

/**
 * @param {number} milliseconds
 * @param {AbortSignal} [signal] ends the pause.
 * @param {string} [event] of the window ends it too.
 * @returns {Promise<void>}
 */
function pause(milliseconds, signal, event) {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      if (event) globalThis.removeEventListener?.(event, end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal?.addEventListener("abort", end);
    if (event) globalThis.addEventListener?.(event, end);
    if (signal?.aborted) end();
  });
}

/** Ends one connection when the caller says so, or when the network keeps it waiting. */
export class Watchdog {
  #controller = new AbortController();
  #caller;
  #relay = () => this.#controller.abort(this.#caller?.reason);

  /** @param {AbortSignal} [caller] */
  constructor(caller) {
    this.signal = this.#controller.signal;
    this.#caller = caller;
    caller?.addEventListener("abort", this.#relay);
    if (caller?.aborted) this.#relay();
  }

  /**
   * Waits for the network. It throws the caller's reason, or else a HailwayError.
   * @template T
   * @param {Promise<T>} work
   * @param {number} timeout in milliseconds.
   * @returns {Promise<T>}
   */
  wait(work, timeout) {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.#controller.abort(new HailwayError("timeout", "the server does not answer")), timeout);
      const release = () => {
        clearTimeout(timer);
        this.signal.removeEventListener("abort", fail);
      };
      const fail = (/** @type {unknown} */ cause) => {
        release();
        if (this.signal.aborted) reject(this.signal.reason);
        else reject(cause instanceof HailwayError ? cause : new HailwayError("network", "the server cannot be reached", { cause }));
      };
      work.then(resolve, fail).finally(release);
      this.signal.addEventListener("abort", fail);
      if (this.signal.aborted) fail(undefined);
    });
  }

  /** Hangs up, if the connection is still in use. */
  close() {
    this.#caller?.removeEventListener("abort", this.#relay);
    this.#controller.abort();
  }
}
