/**
 * Returns the error that an answer stands for. One that is not a problem comes from a proxy or a hotspot's login
 * page, and says nothing of what Hailway would do with the request.
 * @param {Response} response
 * @param {string} text is its body.
 */
export function errorOf(response: Response, text: string): HailwayError;
/**
 * Returns undefined if the text is not JSON.
 * @param {string} text
 * @returns {any}
 */
export function parseJSON(text: string): any;
export class HailwayError extends Error {
    /**
     * @param {string} code is one of docs/errors.md, or the client's own: network, timeout, bad_answer or no_token.
     * @param {string} detail names the cause for a person.
     * @param {{status?: number, retryAfter?: number, problem?: Record<string, unknown>, cause?: unknown}} [more]
     */
    constructor(code: string, detail: string, { status, retryAfter, problem, cause }?: {
        status?: number;
        retryAfter?: number;
        problem?: Record<string, unknown>;
        cause?: unknown;
    });
    /** The stable word for a program to test. */
    code: string;
    /** It is 0 if no answer came from Hailway. */
    status: number;
    /** For how many milliseconds the server has asked to be left alone, or 0. */
    retryAfter: number;
    /** The server's whole answer, if it gave one. */
    problem: Record<string, unknown> | undefined;
    /** Whether the same request may succeed later. A write that has failed so may have had its effect. */
    get temporary(): boolean;
}
