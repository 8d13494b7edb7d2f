// How far this device's clock is from the server's.

/** In milliseconds: for how long a measurement holds, and by how much the device's clock may jump without voiding it. */
const lifetime = 30 * 60_000;
const tolerance = 1000;

export class Clock {
  /** The milliseconds to add to the device's time, as last measured. */
  offset = 0;
  /** When that was, by the clock that can be set and by the one that cannot. @type {{wall: number, steady: number} | undefined} */
  #measured;

  /** Whether the offset is recent, and the device has neither slept nor had its clock set since. */
  get trusted() {
    if (!this.#measured) return false;
    const passed = performance.now() - this.#measured.steady;
    return passed < lifetime && Math.abs(Date.now() - this.#measured.wall - passed) < tolerance;
  }

  /**
   * Takes the server's time from an answer that has just come. The offset stays if the answer allows it, so a slow
   * network does not spoil a clock that is right.
   * @param {import("../messages.js").Session} session
   * @param {number} asked is when the request was made, by performance.now().
   */
  measure(session, asked) {
    const measured = { wall: Date.now(), steady: performance.now() };
    const least = Date.parse(session.time) - measured.wall;
    const most = least + measured.steady - asked;
    if (this.offset < least - 1 || this.offset > most + 1) this.offset = Math.round((least + most) / 2);
    this.#measured = session.demo ? undefined : measured; // a demo's clock may run fast
  }
}
