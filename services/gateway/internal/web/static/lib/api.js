// Calls the public API with the page's token.

/** A request that failed. Its status is 0 if no answer came. */
export class ApiError extends Error {
  /** @param {number} status @param {string} detail */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

let token = "";
/** @type {(reason: string) => void} */
let onRefused = () => {};

/** @param {string} next @param {(reason: string) => void} refused is called if the server stops taking it. */
export function useToken(next, refused = () => {}) {
  token = next;
  onRefused = refused;
}

/** @typedef {{signal?: AbortSignal, headers?: Record<string, string>, keepalive?: boolean}} Options */

/** Returns an answer of success, or throws. A file is sent as it is. @param {string} method @param {string} path @param {unknown} [body] @param {Options} options */
export async function send(method, path, body, options = {}) {
  const headers = new Headers({ Authorization: `Bearer ${token}`, ...options.headers });
  if (body !== undefined && !headers.has("Content-Type")) headers.set("Content-Type", "application/json");
  let response;
  try {
    response = await fetch(path, { ...options, method, headers, body: body instanceof Blob ? body : JSON.stringify(body) });
  } catch (error) {
    throw options.signal?.aborted ? error : new ApiError(0, "the server cannot be reached");
  }
  if (response.ok) return response;
  const detail = (await response.json().catch(() => null))?.detail ?? `the server answered ${response.status}`;
  if (response.status === 401) onRefused(detail);
  throw new ApiError(response.status, detail);
}

/** @param {string} method @param {string} path @param {unknown} [body] @param {Options} [options] @returns {Promise<any>} */
export async function call(method, path, body, options) {
  const response = await send(method, path, body, options);
  return response.status === 204 ? null : response.json();
}

/** A tag for paths, which escapes what is put into them. @param {TemplateStringsArray} parts @param {(string | number)[]} values */
export const path = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

/** @param {LonLat} point @returns {Api.Place} */
export const toPlace = ([lon, lat]) => ({ lon, lat });

/** @param {Api.Place} place @returns {LonLat} */
export const toPoint = ({ lon, lat }) => [lon, lat];

/** @param {LonLat} point @param {boolean} anyRoad @returns {Promise<Api.Street>} */
export const streetAt = ([lon, lat], anyRoad = false) =>
  call("GET", path`/v1/map/street?lon=${lon.toFixed(7)}&lat=${lat.toFixed(7)}&any_road=${String(anyRoad)}`);

/** Returns a name that nothing else has. */
export const uniqueKey = () => Array.from(crypto.getRandomValues(new Uint32Array(2)), (n) => n.toString(36)).join("");

/** Returns an error as a sentence. @param {unknown} error */
export function explain(error) {
  const text = error instanceof Error ? error.message : String(error);
  return text.charAt(0).toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");
}
