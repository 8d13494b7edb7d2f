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
export function follow<T>(transport: Transport, route: string, options: Listener<T> & StreamOptions): Promise<void>;
export type StreamOptions = {
    /**
     * ends the stream.
     */
    signal?: AbortSignal | undefined;
    /**
     * is called whenever a connection has been made.
     */
    onOpen?: (() => void) | undefined;
    /**
     * is called whenever one has ended or failed, and another will be tried.
     */
    onLost?: ((error: HailwayError) => void) | undefined;
    /**
     * is after how many quiet milliseconds a connection is dead: 25,000 unless given, as the server speaks every 15,000.
     */
    silence?: number | undefined;
};
export type Listener<T> = {
    /**
     * gets each event once, in order. The next waits for a promise that it returns.
     */
    onEvent: (event: T, id: string) => unknown;
    /**
     * reads the present state. It is called whenever events may have been missed, and the next waits for it.
     */
    onResync?: (() => unknown) | undefined;
    /**
     * is the event after which the stream begins.
     */
    lastEventId?: string | undefined;
    /**
     * If false, each connection begins as the first did.
     */
    resume?: boolean | undefined;
};
import type { Transport } from "./transport.js";
import { HailwayError } from "./error.js";
