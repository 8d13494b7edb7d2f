/** @param {string} slot */
export function kindOf(slot: string): Kind;
export class Journal {
    /** @param {string} name @param {Storage | undefined} storage */
    constructor(name: string, storage: Storage | undefined);
    /** Whether every step would outlast the program. */
    get durable(): boolean;
    /** @param {string} storageKey */
    owns(storageKey: string): boolean;
    /**
     * Returns the storage keys of the entries, the oldest first.
     * @param {Kind[]} kinds
     */
    slots(...kinds: Kind[]): string[];
    /**
     * Returns nothing if the entry has gone meanwhile, or is damaged.
     * @param {string} slot
     * @returns {Entry | undefined}
     */
    read(slot: string): Entry | undefined;
    /** @param {Kind} kind @param {Entry} entry */
    append(kind: Kind, entry: Entry): void;
    /**
     * Where the storage is full, the oldest fixes make room for a step.
     * @param {string} slot @param {Entry} entry
     */
    write(slot: string, entry: Entry): void;
    /** @param {string} slot */
    remove(slot: string): void;
    /** Removes all but the newest entries of a kind. @param {Kind} kind @param {number} limit */
    trim(kind: Kind, limit: number): void;
    #private;
}
export type Kind = "step" | "fix" | "refused";
export type Entry = {
    /**
     * is its idempotency key.
     */
    key: string;
    /**
     * is when it happened, in milliseconds by the device's clock.
     */
    deviceTime: number;
    /**
     * is the same by the server's. It is absent until the offset is known, and then never changes.
     */
    time?: string | undefined;
    /**
     * is the step or the fix.
     */
    body: any;
    /**
     * is why it was refused.
     */
    error?: {
        code: string;
        status: number;
        message: string;
    } | undefined;
};
import type { Storage } from "./storage.js";
