// A panel's buttons, of which the drastic ones ask first.

import { h } from "../../lib/dom.js";
import { button, field, form, row } from "../../lib/widgets.js";

/**
 * @typedef {object} Action
 * @property {string} label
 * @property {(reason: string) => Promise<unknown>} run
 * @property {string} [question] is asked first.
 * @property {boolean} [needsReason] has the question ask for one.
 * @property {"primary" | "danger"} [tone]
 */

export class Actions {
  /** The question that is open. It closes by itself once no action asks it, as when the ride has moved on. */
  #asking = "";
  /** What has been typed under it. */
  #reason = "";
  #work;
  #changed;

  /** @param {import("../../lib/work.js").Work} work @param {() => void} changed has the panel drawn again. */
  constructor(work, changed) {
    this.#work = work;
    this.#changed = changed;
  }

  /** @param {Action[]} actions */
  render(actions) {
    const asked = actions.find(({ question }) => question === this.#asking);
    if (asked) return this.#question(asked);
    this.#asking = "";
    return actions.length > 0 && h("div", { class: "choices", "data-key": "choices" }, ...actions.map((action) => this.#button(action)));
  }

  /** @param {Action} action */
  #button({ label, question, run, tone }) {
    return button(label, () => (question ? this.#ask(question) : this.#work.run(() => run(""))), {
      class: `button ${tone ?? ""}`, "data-key": label, "aria-disabled": this.#work.busy && "true",
    });
  }

  /** @param {Action} action */
  #question({ question, needsReason, run }) {
    const confirm = () => this.#work.run(async () => {
      await run(this.#reason);
      this.#asking = "";
    });
    return h("div", { class: "question", "data-key": question }, form(confirm,
      h("b", { role: "alert" }, question),
      needsReason && field("Reason", h("input", { required: true, maxlength: 200, oninput: ({ target }) => { this.#reason = target.value.trim(); } })),
      row(button("No", () => this.#ask("")), h("button", { class: "button grave", "aria-disabled": this.#work.busy && "true" }, "Yes"))));
  }

  /** @param {string} question */
  #ask(question) {
    this.#asking = question;
    this.#reason = "";
    this.#work.clear();
    this.#changed();
    /** @type {HTMLElement | null} */ (document.querySelector(".question :is(input, button)"))?.focus();
  }
}
