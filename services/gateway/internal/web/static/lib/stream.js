// Keeps a page up to date: by a stream, or by work that is run again.

import { ApiError, client } from "./api.js";

/** After a refusal, a stream is asked for again in so many milliseconds. */
const pauseAfterRefusal = 1000;

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * @template T
 * @typedef {object} Listener
 * @property {(message: T, first: boolean) => void} message is told whether it is the first of its connection.
 * @property {(error: unknown) => void} [lost]
 * @property {string} [after] is the id after which each connection begins.
 * @property {AbortSignal} [signal] ends the following.
 */

/**
 * Follows a stream of which each connection gives the whole state. A page does not give up, even on a refusal.
 * @template T @param {string | (() => Promise<string>)} source is a path, or makes one, again after each refusal. @param {Listener<T>} listener
 */
export async function follow(source, { message, lost, after, signal }) {
  let first = true;
  while (!signal?.aborted) {
    try {
      await client.follow(typeof source === "string" ? source : await source(), {
        signal, lastEventId: after, resume: false, onLost: lost,
        onOpen: () => { first = true; },
        onEvent: (/** @type {T} */ event) => {
          message(event, first);
          first = false;
        },
      });
    } catch (error) {
      if (!(error instanceof ApiError)) reportError(error);
      lost?.(error);
      await pause(pauseAfterRefusal);
    }
  }
}

/**
 * Returns a function that runs work, one run at a time. Calls during a run make one more follow it.
 * @param {() => Promise<void>} work @param {(error: unknown) => void} failed
 */
export function oneAtATime(work, failed) {
  /** @type {Promise<void> | undefined} */
  let running;
  let again = false;
  const run = async () => {
    do {
      again = false;
      await work().catch(failed);
    } while (again);
    running = undefined;
  };
  return () => {
    again = true;
    return (running ??= run());
  };
}
