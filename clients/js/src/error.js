// The one kind of error with which a request fails.

export class HailwayError extends Error {
  name = "HailwayError";

  /**
   * @param {string} code is one of docs/errors.md, or the client's own: network, timeout, bad_answer or no_token.
   * @param {string} detail names the cause for a person.
   * @param {{status?: number, retryAfter?: number, problem?: Record<string, unknown>, cause?: unknown}} [more]
   */
  constructor(code, detail, { status = 0, retryAfter = 0, problem, cause } = {}) {
    super(detail, { cause });
    /** The stable word for a program to test. */
    this.code = code;
    /** It is 0 if no answer came from Hailway. */
    this.status = status;
    /** For how many milliseconds the server has asked to be left alone, or 0. */
    this.retryAfter = retryAfter;
    /** The server's whole answer, if it gave one. */
    this.problem = problem;
  }

  /** Whether the same request may succeed later. A write that has failed so may have had its effect. */
  get temporary() {
    return this.status === 0 || this.status === 408 || this.status === 429 || this.status >= 500;
  }
}

/**
 * Returns the error that an answer stands for. One that is not a problem comes from a proxy or a hotspot's login
 * page, and says nothing of what Hailway would do with the request.
 * @param {Response} response
 * @param {string} text is its body.
 */
export function errorOf(response, text) {
  const retryAfter = retryAfterOf(response.headers);
  const problem = response.headers.get("Content-Type")?.includes("problem+json") ? parseJSON(text) : undefined;
  if (!problem) {
    return new HailwayError("bad_answer", `an answer of status ${response.status} came, and is not Hailway's`, { retryAfter });
  }
  return new HailwayError(problem.code ?? "unknown", problem.detail ?? problem.title, { status: response.status, retryAfter, problem });
}

/**
 * Returns undefined if the text is not JSON.
 * @param {string} text
 * @returns {any}
 */
export function parseJSON(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * Reads seconds or a date, which counts from the answer's own, as this device's clock may be wrong.
 * @param {Headers} headers
 */
function retryAfterOf(headers) {
  const value = headers.get("Retry-After") ?? "";
  if (/^\d*$/.test(value)) return Number(value) * 1000;
  const answered = Date.parse(headers.get("Date") ?? "") || Date.now();
  return Math.max(0, Date.parse(value) - answered) || 0;
}
