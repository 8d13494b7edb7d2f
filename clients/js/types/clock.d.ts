export class Clock {
    /** The milliseconds to add to the device's time, as last measured. */
    offset: number;
    /** Whether the offset is recent, and the device has neither slept nor had its clock set since. */
    get trusted(): boolean;
    /**
     * Takes the server's time from an answer that has just come. The offset stays if the answer allows it, so a slow
     * network does not spoil a clock that is right.
     * @param {import("../messages.js").Session} session
     * @param {number} asked is when the request was made, by performance.now().
     */
    measure(session: import("../messages.js").Session, asked: number): void;
    #private;
}
