// The inbox on the screen. It stays until the driver answers.

import { h } from "../lib/dom.js";
import { button, row } from "../lib/widgets.js";

/** @param {import("./cab.js").Cab} cab */
export function messageList(cab) {
  const { inbox, shift } = cab;
  /** @param {(message: import("./inbox.js").Message) => boolean} seen */
  const dismiss = (seen) => () => {
    inbox.dismiss(seen);
    cab.render();
  };
  /** @param {string} ride */
  const answers = (ride) => row(
    button("Still aboard", dismiss(({ dropoff }) => dropoff === ride)),
    button("Yes, got out", () => shift.step({ ride, verb: "dropoff" }), { class: "button primary" }));
  return [
    h("ul", {}, ...inbox.messages.toReversed().map(({ topic, title, text, dropoff }) =>
      h("li", { "data-key": topic }, h("b", {}, title), h("p", {}, text), dropoff && answers(dropoff)))),
    inbox.messages.some(({ dropoff }) => !dropoff) && button("OK", dismiss(({ dropoff }) => !dropoff)),
  ];
}
