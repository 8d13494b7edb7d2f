// Runs what a user asks for, and keeps what a page shows of that: that it is under way, or why it failed.

import { explain } from "./api.js";
import { button, problem } from "./widgets.js";

export class Work {
  busy = false;
  fault = "";
  #changed;

  /** @param {() => void} changed has the page drawn again. */
  constructor(changed) { this.#changed = changed; }

  /** Runs an action, unless one is under way. @param {() => Promise<unknown>} action */
  async run(action) {
    if (this.busy) return;
    this.busy = true;
    this.fault = "";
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

  /** Forgets a failure. */
  clear() { this.fault = ""; }

  problem() { return this.fault && problem(this.fault); }

  /** @param {string} label @param {() => Promise<unknown>} action @param {string} kind */
  button(label, action, kind = "") {
    return button(label, () => this.run(action), { class: `button ${kind}`, "aria-disabled": this.busy && "true" });
  }
}
