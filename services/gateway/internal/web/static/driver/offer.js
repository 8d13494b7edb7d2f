// An offer: what it adds, and how long there is to answer.

import { path } from "../lib/api.js";
import { secondsUntil } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { duration } from "../lib/format.js";
import { jobOf, legCells } from "../lib/legs.js";
import { hint } from "../lib/widgets.js";

/** The offer that is shown, and the seconds that it had left at first. */
let shown = { id: "", seconds: 0 };

/** @param {import("./cab.js").Cab} cab @param {Api.OfferedLegs} offer @returns {import("./cab.js").Sheet} */
export function offerSheet({ shift, work }, { id, ride, task, legs, expires_at: expires, added_seconds: added }) {
  const left = Math.max(0, secondsUntil(expires));
  if (shown.id !== id) shown = { id, seconds: left };
  const [title, adds] = [ride ? "New ride" : "New task", `Adds ${duration(added)} of driving`];
  /** @param {string} word */
  const answer = (word) => () => shift.post(path`/v1/offers/${id}/${word}`);
  return {
    key: `offer ${id}`,
    news: `${title}. ${adds}.`,
    body: [
      h("div", { class: "headline" },
        h("div", {}, h("h2", {}, title), hint(adds)),
        h("b", { class: "countdown", role: "timer", "aria-label": "Seconds left to answer" }, `${Math.ceil(left)} s`)),
      h("progress", { max: Math.max(1, shown.seconds), value: left, "aria-hidden": "true" }),
      h("ol", { class: "offered" }, ...legs.map((leg, i) => jobOf(leg) === (ride ?? task) && h("li", { class: "item" }, ...legCells(leg, i)))),
    ],
    actions: [h("div", { class: "row" }, work.button("Decline", answer("decline"), "large"), work.button("Accept", answer("accept"), "large primary wide"))],
  };
}
