// The history of a ride, told from its events.

import { h } from "../../lib/dom.js";
import { exactTime, sentence } from "../../lib/format.js";

/** @typedef {{time: string, text: string}} Entry */

/** @type {Record<string, (ride: Api.Ride, before: Api.Ride | undefined) => string>} */
const sentences = {
  "ride.searching": (_, before) => {
    if (!before) return "";
    return before.state === "offered" ? `Not taken by ${before.vehicle}` : `Taken off ${before.vehicle}, and searching again`;
  },
  "ride.offered": ({ vehicle }) => `Offered to ${vehicle}`,
  "ride.assigned": ({ vehicle }) => `Assigned to ${vehicle}`,
  "ride.moved": ({ vehicle }) => `Moved to ${vehicle}`,
  "ride.late": () => "Its promise can no longer be kept",
};

export class History {
  /** @type {Entry[]} */
  #told = [];
  /** @type {Api.Ride | undefined} */
  #before;

  /** @param {Api.Event} event */
  add({ type, time, ride }) {
    if (!ride) return;
    const before = this.#before;
    const { notice, trouble } = ride;
    const texts = [
      notice && notice.time !== before?.notice?.time && sentence(notice.text),
      sentences[type]?.(ride, before),
      trouble && trouble.cause !== before?.trouble?.cause && trouble.cause !== "late" && sentence(trouble.text),
    ];
    for (const text of texts) if (text) this.#told.push({ time, text });
    this.#before = ride;
  }

  /** The steps come from the ride itself, which knows them even when the log has dropped its events. @param {Api.Ride} ride */
  render(ride) {
    const end = ride.state === "complete" ? "Dropped off" : `${ride.state === "cancelled" ? "Cancelled" : "Unserved"}${ride.reason ? `: ${ride.reason}` : ""}`;
    const steps = [[ride.arrived_at, "The vehicle arrived"], [ride.picked_up_at, "Picked up"], [ride.ended_at, end]];
    const entries = [{ time: ride.requested_at, text: "Booked" }, ...this.#told, ...steps.flatMap(([time, text = ""]) => (time ? [{ time, text }] : []))];
    entries.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
    return h("ol", { class: "history", "aria-label": "History" },
      ...entries.map(({ time, text }) => h("li", {}, h("time", {}, exactTime(time)), h("span", {}, text))));
  }
}
