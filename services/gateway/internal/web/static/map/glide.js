// Carries a marker smoothly from one fix to the next.

import { clamp, worldMeters } from "./geo.js";

/** A vehicle that was last moved longer ago, in milliseconds, has stood rather than reported seldom. */
const longestGap = 6000;
const usualGap = 1000;
const turnMilliseconds = 350;
/** A longer step is a jump. */
const longestMeters = 1500;

export class Glider {
  /** Where it is shown in the world, and its heading in degrees. */
  x = NaN;
  y = NaN;
  heading = 0;

  #fromX = 0;
  #fromY = 0;
  #fromHeading = 0;
  #dx = 0;
  #dy = 0;
  #turn = 0;
  #start = -Infinity;
  #duration = 1;

  get placed() { return !Number.isNaN(this.x); }

  /** @param {import("./geo.js").XY} world @param {number} heading @param {number} time */
  aim({ x, y }, heading, time) {
    if (this.placed) this.advance(time);
    if (!(Math.hypot(x - this.x, y - this.y) * worldMeters(y) < longestMeters)) Object.assign(this, { x, y, heading });
    const gap = time - this.#start;
    this.#duration = 1.1 * (gap > longestGap ? usualGap : Math.max(gap, usualGap / 2)); // so that it is still under way at the next fix
    this.#start = time;
    this.#fromX = this.x;
    this.#fromY = this.y;
    this.#fromHeading = this.heading;
    this.#dx = x - this.x;
    this.#dy = y - this.y;
    this.#turn = ((((heading - this.heading) % 360) + 540) % 360) - 180;
  }

  /** Returns whether it has further to go. @param {number} time */
  advance(time) {
    if (!this.placed) return false;
    const share = clamp((time - this.#start) / this.#duration, 0, 1);
    this.x = this.#fromX + this.#dx * share;
    this.y = this.#fromY + this.#dy * share;
    this.heading = this.#fromHeading + this.#turn * clamp((time - this.#start) / turnMilliseconds, 0, 1);
    return share < 1;
  }
}
