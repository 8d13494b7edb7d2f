/**
 * @typedef {object} ClientOptions
 * @property {string} [url] is the server's address. In a browser it is the page's own unless given.
 * @property {string | (() => string | Promise<string>)} token A function is called for the first token, and again whenever the server refuses one.
 * @property {(error: HailwayError) => void} [onUnauthorized] is called when the token is refused, and no better one is to be had.
 * @property {string} [region] is the token's, or the gateway's, unless given.
 * @property {number} [timeout] is for how many milliseconds an attempt waits for the next byte: 10,000 unless given.
 * @property {number} [retries] is how often a request is repeated after a temporary failure: 3 unless given.
 * @property {typeof fetch} [fetch] stands in for the global one.
 */
/**
 * @typedef {object} RequestOptions
 * @property {string} [key] is the Idempotency-Key of a POST. Unless given, one is made, and kept through the retries.
 * @property {number} [timeout] stands in for the client's.
 * @property {number} [retries] stands in for the client's.
 * @property {AbortSignal} [signal] ends the request, which then throws the signal's reason.
 * @property {Record<string, string>} [headers]
 * @property {boolean} [keepalive] lets the request outlive its page.
 */
/** @typedef {{status: number, headers: Headers, text: string}} Answer */
/** Returns an idempotency key that nothing else has. */
export function newKey(): string;
/**
 * A tag for paths, which escapes what is put into them.
 * @param {TemplateStringsArray} parts
 * @param {(string | number)[]} values
 */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string;
/**
 * Returns the JSON of an answer, or null if it has no content.
 * @param {Answer} answer
 * @returns {any}
 */
export function contentOf({ status, text }: Answer): any;
/**
 * Yields the text of a body as it comes.
 * @param {Response} response
 * @param {Watchdog} watchdog
 * @param {number} timeout is the longest wait for each part.
 * @returns {AsyncGenerator<string, void, void>}
 */
export function read(response: Response, watchdog: Watchdog, timeout: number): AsyncGenerator<string, void, void>;
export class Transport {
    /** @param {ClientOptions} options */
    constructor(options: ClientOptions);
    /**
     * Returns a whole answer of success, or throws.
     * @param {string} method
     * @param {string} route
     * @param {unknown} body is sent as JSON, unless it is a Blob.
     * @param {RequestOptions} options
     * @returns {Promise<Answer>}
     */
    send(method: string, route: string, body: unknown, options: RequestOptions): Promise<Answer>;
    /**
     * Returns the head of an answer of success, or throws. A token that is refused is replaced once.
     * @param {string} route
     * @param {RequestInit} request
     * @param {Watchdog} watchdog
     * @param {number} timeout
     */
    open(route: string, request: RequestInit, watchdog: Watchdog, timeout?: number): Promise<Response>;
    #private;
}
export type ClientOptions = {
    /**
     * is the server's address. In a browser it is the page's own unless given.
     */
    url?: string | undefined;
    /**
     * A function is called for the first token, and again whenever the server refuses one.
     */
    token: string | (() => string | Promise<string>);
    /**
     * is called when the token is refused, and no better one is to be had.
     */
    onUnauthorized?: ((error: HailwayError) => void) | undefined;
    /**
     * is the token's, or the gateway's, unless given.
     */
    region?: string | undefined;
    /**
     * is for how many milliseconds an attempt waits for the next byte: 10,000 unless given.
     */
    timeout?: number | undefined;
    /**
     * is how often a request is repeated after a temporary failure: 3 unless given.
     */
    retries?: number | undefined;
    /**
     * stands in for the global one.
     */
    fetch?: typeof fetch | undefined;
};
export type RequestOptions = {
    /**
     * is the Idempotency-Key of a POST. Unless given, one is made, and kept through the retries.
     */
    key?: string | undefined;
    /**
     * stands in for the client's.
     */
    timeout?: number | undefined;
    /**
     * stands in for the client's.
     */
    retries?: number | undefined;
    /**
     * ends the request, which then throws the signal's reason.
     */
    signal?: AbortSignal | undefined;
    headers?: Record<string, string> | undefined;
    /**
     * lets the request outlive its page.
     */
    keepalive?: boolean | undefined;
};
export type Answer = {
    status: number;
    headers: Headers;
    text: string;
};
import { Watchdog } from "./timing.js";
import { HailwayError } from "./error.js";
