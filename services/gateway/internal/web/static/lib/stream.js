// Follows server-sent events, and comes back after a break. EventSource cannot send a token.

import { ApiError, send } from "./api.js";

const firstPause = 500;
const longestPause = 4000;
/** The server speaks at least every 15 seconds, so a longer silence is a dead connection. */
const longestSilence = 25_000;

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

/** @template T @param {string | (() => Promise<string>)} source is a path, or makes one for each connection. @param {Listener<T>} listener */
export async function follow(source, listener) {
  for (let wait = firstPause; !listener.signal?.aborted; wait = Math.min(2 * wait, longestPause)) {
    let failure;
    try {
      let first = true;
      for await (const message of read(typeof source === "string" ? source : await source(), listener)) {
        listener.message(message, first);
        [first, wait] = [false, firstPause];
      }
    } catch (error) {
      failure = error;
      if (!(error instanceof ApiError || error instanceof DOMException)) reportError(error);
    }
    if (listener.signal?.aborted) return;
    listener.lost?.(failure);
    await pause(wait * (1 + Math.random() / 2));
  }
}

/** @param {string} path @param {{after?: string, signal?: AbortSignal}} options */
async function* read(path, { after, signal }) {
  const hangUp = new AbortController();
  const abort = () => hangUp.abort();
  let watchdog = setTimeout(abort, longestSilence);
  signal?.addEventListener("abort", abort);
  try {
    const response = await send("GET", path, undefined, { signal: hangUp.signal, headers: after ? { "Last-Event-ID": after } : {} });
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = ""; !signal?.aborted; ) {
      const chunk = await reader?.read().catch(() => undefined);
      if (!chunk || chunk.done) return;
      clearTimeout(watchdog);
      watchdog = setTimeout(abort, longestSilence);
      const lines = chunk.value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      for (const line of lines) if (line.startsWith("data:")) yield JSON.parse(line.slice(5));
    }
  } finally {
    clearTimeout(watchdog);
    signal?.removeEventListener("abort", abort);
    abort();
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
