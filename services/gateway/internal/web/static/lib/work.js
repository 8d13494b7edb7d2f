// Runs what a user asks for, and keeps what a page shows of that: that it is under way, or why it failed.

import { explain } from "./api.js";
import { h } from "./dom.js";
import { button, problem, row } from "./widgets.js";

export class Work {
  busy = false;
  fault = "";
  /** The label of the button whose question is open. */
  #asking = "";
  #changed;

  /** @param {() => void} changed has the page drawn again. */
  constructor(changed) { this.#changed = changed; }

  /** Runs an action, unless one is under way. @param {() => Promise<unknown>} action */
  async run(action) {
    if (this.busy) return;
    [this.busy, this.fault, this.#asking] = [true, "", ""];
    this.#changed();
    await action().catch((error) => { this.fault = explain(error); });
    this.busy = false;
    this.#changed();
  }

  /** @param {unknown} error */
  fail(error) {
    this.fault = explain(error);
    this.#changed();
  }

  /** Forgets a failure and an open question. */
  clear() { this.fault = this.#asking = ""; }

  problem() { return this.fault && problem(this.fault); }

  /** @param {string} label @param {() => Promise<unknown>} action @param {string} kind */
  button(label, action, kind = "") {
    return button(label, () => this.run(action), { class: `button ${kind}`, "aria-disabled": this.busy && "true" });
  }

  /** Returns a button that only opens the question of that label. @param {string} label */
  ask(label) { return button(label, () => this.#ask(label), { class: "button danger" }); }

  /** Returns the question of a label, if it is open. @param {string} label @param {string} text @param {() => Promise<unknown>} action */
  question(label, text, action) {
    return this.#asking === label &&
      h("div", { class: "stack question" }, h("b", { role: "alert" }, text), row(button("No", () => this.#ask("")), this.button("Yes", action, "grave")));
  }

  /** @param {string} label */
  #ask(label) {
    this.#asking = label;
    this.#changed();
    /** @type {HTMLElement | null} */ (document.querySelector(".question button"))?.focus();
  }
}
