// The sheets of a driver who has no stop to make.

import { h } from "../lib/dom.js";
import { distance, duration, street } from "../lib/format.js";
import { button, choice, hint, loading, row } from "../lib/widgets.js";
import { DestinationPicker } from "./pickers.js";

/** @import { Cab, Sheet } from "./cab.js" */

/** For a vehicle that has yet to be added. */
let seats = 4;

/** Returns the buttons for the destination, and for going offline or back online. @param {Cab} cab @param {boolean} hasStops */
export function shiftButtons(cab, hasStops) {
  const { shift, work } = cab;
  if (!shift.online) return [work.button("Go online", () => shift.set({ online: true }))];
  return [
    button("Destination", () => cab.pickWith(new DestinationPicker(cab))),
    hasStops ? work.ask("Go offline") : work.button("Go offline", () => shift.end()),
  ];
}

/** @param {Cab} cab @returns {Sheet} */
export function offlineSheet({ shift, work, demo }) {
  return {
    key: "offline",
    news: "You are offline.",
    body: [
      h("div", {}, h("h2", {}, "You are offline"), hint(demo ? "Go online to get offers." : "Go online to share your position and get offers.")),
      !shift.added && choice("Seats for riders", [0, 1, 2, 3, 4, 5, 6, 7, 8].map((n) => [n, `${n}`]), seats, (n) => { seats = n; }),
    ],
    actions: [work.button("Go online", () => shift.set(shift.added ? { online: true } : { online: true, seats }), "large primary")],
  };
}

/** @param {Cab} cab @param {Api.Itinerary} itinerary @returns {Sheet} */
export function idleSheet(cab, { vehicle, legs: [home] }) {
  const way = home?.route ? `${duration(home.route.seconds)}, ${distance(home.route.meters)}. ` : "";
  const waiting = cab.demo ? "Waiting for an offer. To get one now, book a ride close by on the dashboard." : "Waiting for an offer.";
  return {
    key: "idle",
    news: "You are online.",
    body: [h("div", {},
      h("h2", {}, home ? `Heading to ${street(home.street)}` : "You are online"),
      !cab.beacon.fault && (vehicle.position ? hint(home ? `${way}You get only offers on your way.` : waiting) : loading("Finding your position")))],
    actions: [row(...shiftButtons(cab, false))],
  };
}

/** @param {Cab} cab @param {() => Promise<void>} leave @returns {Sheet} */
export function leavingSheet(cab, leave) {
  const [question, effect, label] = cab.demo
    ? ["Hand the vehicle back?", "The simulator then answers for it again.", "Hand back"]
    : ["Sign out?", "You go offline, and need your token to come back.", "Sign out"];
  return {
    key: "leaving",
    news: question,
    body: [h("div", {}, h("h2", {}, question), hint(effect))],
    actions: [row(button("Stay", () => cab.confirmLeaving(undefined), { class: "button large" }), cab.work.button(label, leave, "large primary"))],
  };
}
