/**
 * Waits before another attempt: longer after each failure, and at random, so that a fleet does not come back all at
 * once. A browser that finds its network again ends the wait, except for the part that the server has asked for.
 * @param {number} failures in a row, from 1.
 * @param {unknown} error is the last.
 * @param {AbortSignal} [signal] ends the wait.
 */
export function backOff(failures: number, error: unknown, signal?: AbortSignal): Promise<void>;
/** Ends one connection when the caller says so, or when the network keeps it waiting. */
export class Watchdog {
    /** @param {AbortSignal} [caller] */
    constructor(caller?: AbortSignal);
    signal: AbortSignal;
    /**
     * Waits for the network. It throws the caller's reason, or else a HailwayError.
     * @template T
     * @param {Promise<T>} work
     * @param {number} timeout in milliseconds.
     * @returns {Promise<T>}
     */
    wait<T>(work: Promise<T>, timeout: number): Promise<T>;
    /** Hangs up, if the connection is still in use. */
    close(): void;
    #private;
}
