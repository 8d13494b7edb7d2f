export class Queue {
    /**
     * Begins at once to send what the storage holds.
     * @param {Client} client
     * @param {QueueOptions} options
     */
    constructor(client: Client, options: QueueOptions);
    /** Why the last attempt failed, while entries wait for the next. @type {HailwayError | undefined} */
    error: HailwayError | undefined;
    /** The steps that the server has yet to take, the oldest first. @returns {QueuedStep[]} */
    get pending(): QueuedStep[];
    /** The last 100 steps that were refused for good, until they are dismissed. @returns {RefusedStep[]} */
    get refused(): RefusedStep[];
    /** It is false if steps are only in memory, as the storage is full or there is none. */
    get durable(): boolean;
    /**
     * Stores a step that happens now. If the same step still waits, as after a second tap, that one is returned instead.
     * @param {Step} step
     * @returns {QueuedStep}
     */
    step(step: Step): QueuedStep;
    /**
     * Stores a fix.
     * @param {Omit<Fix, "time"> & {time?: number | string | Date}} fix Its time is by the device's clock, and now unless given.
     */
    fix({ time, ...fix }: Omit<Fix, "time"> & {
        time?: number | string | Date;
    }): void;
    /** Forgets a refused step, once the driver has seen it. @param {string} key */
    dismiss(key: string): void;
    /** Resolves once nothing waits, or the queue is closed. The queue sends without being asked. */
    flush(): Promise<void>;
    /** Stops sending. What waits stays in the storage. */
    close(): void;
    #private;
}
/**
 * Its time is by the server's clock, as far as that is known.
 */
export type QueuedStep = {
    key: string;
    time: string;
    step: Step;
};
export type RefusedStep = QueuedStep & {
    error: {
        code: string;
        status: number;
        message: string;
    };
};
export type QueueOptions = {
    /**
     * keeps one driver's entries from another's in the same storage. Give the vehicle's id.
     */
    name: string;
    /**
     * is localStorage in a browser, and else memory, unless given.
     */
    storage?: import("./storage.js").Storage | undefined;
    /**
     * is how many fixes wait at most: 1,000 unless given. The oldest go first, and steps never do.
     */
    maxFixes?: number | undefined;
    /**
     * is called when pending, refused or error may have changed, also by another tab's doing.
     */
    onChange?: (() => void) | undefined;
    /**
     * is called for each step that this queue gets through.
     */
    onSent?: ((step: QueuedStep, answer: Ride | Task) => void) | undefined;
    /**
     * is called for each that the server refuses for good.
     */
    onRefused?: ((step: RefusedStep) => void) | undefined;
    /**
     * is called with the answer to each batch of fixes.
     */
    onFixes?: ((answer: FixesTaken) => void) | undefined;
};
import { HailwayError } from "./error.js";
import type { Step } from "../messages.js";
import type { Fix } from "../messages.js";
import type { Client } from "./client.js";
import type { Ride } from "../messages.js";
import type { Task } from "../messages.js";
import type { FixesTaken } from "../messages.js";
