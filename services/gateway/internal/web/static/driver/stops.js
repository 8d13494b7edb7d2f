// The next stop with the one button that it needs, and the stops after it.

import { path } from "../lib/api.js";
import { byId, h } from "../lib/dom.js";
import { distance, fromNow, street } from "../lib/format.js";
import { describeLeg, kindOf, legCells } from "../lib/legs.js";
import { field, hint, row } from "../lib/widgets.js";
import { shiftButtons } from "./resting.js";

/** Nearer than so many metres, the vehicle is there. */
const thereMeters = 25;

/**
 * Returns what is to be done at a stop, and how the driver gets out of it, if they can.
 * @param {import("./shift.js").Shift} shift @param {Api.Leg} leg
 * @returns {{label: string, done: () => Promise<void>, way?: [label: string, question: string, action: () => Promise<void>]}}
 */
function stepAt(shift, { stop, arrived }) {
  /** @param {string} step @param {unknown} [body] */
  const ride = (step, body) => () => shift.post(path`/v1/rides/${stop?.ride ?? ""}/${step}`, body);
  if (stop?.task) {
    const address = path`/v1/tasks/${stop.task}`;
    const note = () => /** @type {HTMLInputElement} */ (byId("note")).value.trim() || undefined;
    return {
      label: "Finish task", done: () => shift.post(`${address}/complete`, { result: note() }),
      way: ["Give up", "Leave this task to another driver?", () => shift.post(`${address}/cancel`)],
    };
  }
  if (stop?.kind === "dropoff") return { label: "Dropped off", done: ride("dropoff") };
  return arrived
    ? { label: "Picked up", done: ride("pickup"), way: ["No-show", "Cancel the ride, as the rider has not come?", ride("cancel", { if_state: "arrived" })] }
    : { label: "Arrived", done: ride("arrive"), way: ["Give up", "Leave this ride to another driver?", ride("cancel", { if_state: "assigned" })] };
}

/** @param {import("./cab.js").Cab} cab @param {Api.Leg[]} legs @returns {import("./cab.js").Sheet} */
export function stopSheet(cab, [next, ...later]) {
  const { shift, work } = cab;
  const { label, done, way } = stepAt(shift, next);
  const { stop, route } = next;
  const there = next.arrived || (route && route.meters < thereMeters);
  return {
    key: `${label} ${stop?.ride ?? stop?.task}`,
    news: `${describeLeg(next)}, ${street(next.street)}.`,
    body: [
      h("div", { class: "headline" },
        h("span", { class: `marker ${kindOf(next)}` }, 1),
        h("div", {}, h("h2", {}, street(next.street)), hint(describeLeg(next))),
        h("span", { class: "when" }, h("b", {}, there ? "Here" : stop?.eta ? fromNow(stop.eta) : "No way"), !there && route && h("small", {}, distance(route.meters)))),
      stop?.task && field("What you found (optional)", h("input", { id: "note", autocomplete: "off", maxlength: 2000 })),
      later.length > 0 && h("ol", { class: "later", "aria-label": "Then" }, ...later.map((leg, i) => h("li", { class: "item" }, ...legCells(leg, i + 1)))),
    ],
    actions: [
      (way && work.question(...way)) ||
      work.question("Go offline", "Go offline? Rides that still wait go to other drivers.", () => shift.end()) ||
      h("div", { class: "stack" }, row(way && work.ask(way[0]), ...shiftButtons(cab, true)), work.button(label, done, "large primary")),
    ],
  };
}
