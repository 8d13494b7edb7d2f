// Buttons that have just changed take no taps: those were meant for what was there before.

import { h } from "../lib/dom.js";

export class TapGuard {
  /** Stands for what the buttons do now. */
  #key = "";
  /** Until when they take no taps, by performance.now(). */
  #until = 0;
  #settled;

  /** @param {() => void} settled has the page drawn again. */
  constructor(settled) { this.#settled = settled; }

  /** Returns whether the buttons are new, and if so holds them for some milliseconds. @param {string} key @param {number} milliseconds */
  turnTo(key, milliseconds) {
    if (key === this.#key) return false;
    this.#key = key;
    this.hold(milliseconds);
    return true;
  }

  /** @param {number} milliseconds */
  hold(milliseconds) {
    this.#until = Math.max(this.#until, performance.now() + milliseconds);
    setTimeout(this.#settled, milliseconds + 1);
  }

  /** New buttons are new elements, so a press that began on the old ones does not end on them. @param {string} kind @param {import("../lib/dom.js").Child[]} children */
  wrap(kind, ...children) {
    return h("div", { class: kind, "data-key": `${kind} ${this.#key}`, "data-settling": performance.now() < this.#until }, ...children);
  }
}

// The style keeps fingers off. This is for keys and assistive tools.
addEventListener("click", (event) => {
  if (event.target instanceof Element && event.target.closest("[data-settling]")) event.stopPropagation();
}, { capture: true });
