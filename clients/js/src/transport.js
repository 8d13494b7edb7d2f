// Requests over HTTP: the token, time-outs and retries.

import { HailwayError, errorOf, parseJSON } from "./error.js";
import { Watchdog, backOff } from "./timing.js";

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
export function newKey() {
  return Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * A tag for paths, which escapes what is put into them.
 * @param {TemplateStringsArray} parts
 * @param {(string | number)[]} values
 */
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export class Transport {
  #options;
  #url;
  #timeout;
  /** The token in use, or the call of the hook that all requests wait for. @type {Promise<string> | undefined} */
  #token;

  /** @param {ClientOptions} options */
  constructor(options) {
    const url = options.url ?? globalThis.location?.origin;
    if (!/^https?:\/\//i.test(url ?? "")) throw new TypeError(`the client's url is ${url}, and must be like http://localhost:8080`);
    if (options.token === undefined) throw new TypeError("the client needs a token, or a function that returns one");
    this.#options = options;
    this.#url = url.replace(/\/+$/, "");
    this.#timeout = options.timeout ?? 10_000;
  }

  /**
   * Returns a whole answer of success, or throws.
   * @param {string} method
   * @param {string} route
   * @param {unknown} body is sent as JSON, unless it is a Blob.
   * @param {RequestOptions} options
   * @returns {Promise<Answer>}
   */
  async send(method, route, body, options) {
    const headers = new Headers(options.headers);
    if (body !== undefined && !headers.has("Content-Type")) headers.set("Content-Type", "application/json");
    if (method === "POST" && !headers.has("Idempotency-Key")) headers.set("Idempotency-Key", options.key ?? newKey());
    const request = { method, headers, keepalive: options.keepalive, body: body instanceof Blob ? body : JSON.stringify(body) };
    const retries = options.retries ?? this.#options.retries ?? 3;
    const timeout = options.timeout ?? this.#timeout;
    for (let failures = 0; ; failures++) {
      const watchdog = new Watchdog(options.signal);
      try {
        const response = await this.open(route, request, watchdog, timeout);
        return { status: response.status, headers: response.headers, text: await readAll(response, watchdog, timeout) };
      } catch (error) {
        if (!(error instanceof HailwayError)) throw error;
        const deletedBefore = method === "DELETE" && failures > 0 && error.status === 404;
        if (deletedBefore) return { status: 204, headers: new Headers(), text: "" };
        if (!error.temporary || failures >= retries) throw error;
        await backOff(failures + 1, error, options.signal);
      } finally {
        watchdog.close();
      }
    }
  }

  /**
   * Returns the head of an answer of success, or throws. A token that is refused is replaced once.
   * @param {string} route
   * @param {RequestInit} request
   * @param {Watchdog} watchdog
   * @param {number} timeout
   */
  async open(route, request, watchdog, timeout = this.#timeout) {
    const { fetch = globalThis.fetch, region, token: source, onUnauthorized } = this.#options;
    for (let mayRenew = typeof source === "function"; ; mayRenew = false) {
      this.#token ??= this.#fetchToken();
      const token = this.#token;
      const headers = new Headers(request.headers);
      headers.set("Authorization", `Bearer ${await watchdog.wait(token, timeout)}`);
      if (region) headers.set("Hailway-Region", region);
      const response = await watchdog.wait(fetch(this.#url + route, { ...request, headers, signal: watchdog.signal }), timeout);
      if (response.ok && !isPage(response)) return response;
      const error = errorOf(response, await readAll(response, watchdog, timeout));
      if (error.status !== 401) throw error;
      if (this.#token === token) this.#token = undefined;
      if (mayRenew) continue;
      onUnauthorized?.(error);
      throw error;
    }
  }

  /** A hook that fails or hangs is called again by the next attempt. */
  async #fetchToken() {
    const { token } = this.#options;
    const call = async () => (typeof token === "function" ? token() : token);
    try {
      return (await new Watchdog().wait(call(), this.#timeout)).trim();
    } catch (error) {
      this.#token = undefined;
      throw new HailwayError("no_token", "the function that gives tokens has given none", { cause: /** @type {Error} */ (error).cause ?? error });
    }
  }
}

/**
 * Returns the JSON of an answer, or null if it has no content.
 * @param {Answer} answer
 * @returns {any}
 */
export function contentOf({ status, text }) {
  const content = status === 204 ? null : parseJSON(text);
  if (content === undefined) throw new HailwayError("bad_answer", `an answer of status ${status} came, and is not JSON`);
  return content;
}

/**
 * Yields the text of a body as it comes.
 * @param {Response} response
 * @param {Watchdog} watchdog
 * @param {number} timeout is the longest wait for each part.
 * @returns {AsyncGenerator<string, void, void>}
 */
export async function* read(response, watchdog, timeout) {
  const reader = response.body?.getReader();
  const decoder = new TextDecoder();
  while (reader) {
    const { done, value } = await watchdog.wait(reader.read(), timeout);
    if (done) return;
    yield decoder.decode(value, { stream: true });
  }
}

/** @param {Response} response @param {Watchdog} watchdog @param {number} timeout */
async function readAll(response, watchdog, timeout) {
  let text = "";
  for await (const part of read(response, watchdog, timeout)) text += part;
  return text;
}

/** A hotspot answers every request with its login page. @param {Response} response */
function isPage(response) {
  return response.headers.get("Content-Type")?.startsWith("text/html");
}
