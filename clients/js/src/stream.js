// Server-sent events that outlast their connections. EventSource cannot send a token, so they are read with fetch.

import { HailwayError, parseJSON } from "./error.js";
import { Watchdog, backOff } from "./timing.js";
import { read } from "./transport.js";

/** @import { Transport } from "./transport.js" */

/**
 * @typedef {object} StreamOptions
 * @property {AbortSignal} [signal] ends the stream.
 * @property {() => void} [onOpen] is called whenever a connection has been made.
 * @property {(error: HailwayError) => void} [onLost] is called whenever one has ended or failed, and another will be tried.
 * @property {number} [silence] is after how many quiet milliseconds a connection is dead: 25,000 unless given, as the server speaks every 15,000.
 */

/**
 * @template T
 * @typedef {object} Listener
 * @property {(event: T, id: string) => unknown} onEvent gets each event once, in order. The next waits for a promise that it returns.
 * @property {() => unknown} [onResync] reads the present state. It is called whenever events may have been missed, and the next waits for it.
 * @property {string} [lastEventId] is the event after which the stream begins.
 * @property {boolean} [resume] If false, each connection begins as the first did.
 */

/**
 * Follows a stream until the signal ends it. It throws if the server refuses it for good, or a listener has a fault.
 * @template T
 * @param {Transport} transport
 * @param {string} route
 * @param {Listener<T> & StreamOptions} options
 * @returns {Promise<void>}
 */
export async function follow(transport, route, options) {
  const { signal, silence = 25_000, resume = true } = options;
  let lastId = options.lastEventId ?? "";
  let failures = 0;

  /** An id is kept only once its event has been dealt with, so that a resync which fails is made again. @param {Watchdog} watchdog */
  async function listen(watchdog) {
    const response = await transport.open(route, { headers: lastId ? { "Last-Event-ID": lastId } : {} }, watchdog);
    options.onOpen?.();
    let justResynced = !lastId;
    if (justResynced) await options.onResync?.();
    for await (const { id, data } of parse(read(response, watchdog, silence))) {
      if (signal?.aborted) return;
      if (data) {
        const event = parseJSON(data);
        if (!event) throw new HailwayError("bad_answer", "an event is not JSON");
        if (!justResynced && (event.type === "gap" || event.type === "snapshot")) await options.onResync?.();
        await options.onEvent(event, id);
        justResynced = false;
        failures = 0;
      }
      if (resume && id) lastId = id;
    }
    throw new HailwayError("network", "the server has ended the stream");
  }

  while (!signal?.aborted) {
    const watchdog = new Watchdog(signal);
    const error = await listen(watchdog).catch((failure) => failure);
    watchdog.close();
    if (signal?.aborted) return;
    if (!(error instanceof HailwayError && error.temporary)) throw error;
    options.onLost?.(error);
    failures++;
    await backOff(failures, error, signal);
  }
}

/**
 * Yields each whole event. One that is cut short by the end of the connection is left out.
 * @param {AsyncIterable<string>} parts
 */
async function* parse(parts) {
  let unfinished = "";
  let event = { id: "", data: "" };
  for await (const part of parts) {
    const lines = part.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      if (line.startsWith("id:")) {
        event.id = line.slice("id:".length).trim();
      } else if (line.startsWith("data:")) {
        event.data += line.slice("data:".length);
      } else if (line.trim() === "") {
        yield event;
        event = { id: "", data: "" };
      }
    }
  }
}
