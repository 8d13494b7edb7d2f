// The sheets of a driver who has no stop to make.

import { h } from "../lib/dom.js";
import { count, distance, duration } from "../lib/format.js";
import { badge, button, choice, hint, loading, row } from "../lib/widgets.js";
import { navigationLink } from "./directions.js";
import { DestinationPicker } from "./pickers.js";
import { breakdownQuestion, offlineQuestion } from "./questions.js";
import { placeOf } from "./wording.js";

/** @import { Cab, Sheet } from "./cab.js" */

/** For a vehicle that has yet to be added. */
let seats = 4;

/** Returns the buttons for the destination, for going offline or back online, and for a breakdown. @param {Cab} cab @param {boolean} hasStops */
export function shiftButtons(cab, hasStops) {
  const { shift, work } = cab;
  const breakdown = button("Breakdown", () => cab.ask(() => breakdownQuestion(cab)), { class: "button danger" });
  if (!shift.online) return [work.button("Go online", () => shift.set({ online: true })), breakdown];
  return [
    button("Destination", () => cab.pickWith(new DestinationPicker(cab))),
    hasStops ? button("Go offline", () => cab.ask(() => offlineQuestion(cab))) : work.button("Go offline", () => shift.end()),
    breakdown,
  ];
}

/** @param {Api.Vehicle} vehicle */
function equipment({ seats, tags, label, plate }) {
  return h("span", { class: "badges" },
    label && badge(label, "quiet"), plate && badge(plate, "quiet"), badge(count(seats, "seat"), "quiet"), ...tags.map((tag) => badge(tag, "place")));
}

/** @param {Cab} cab @returns {Sheet} */
export function offlineSheet({ shift, work, demo }) {
  return {
    key: "offline",
    news: "You are offline.",
    body: [
      h("div", {}, h("h2", {}, "You are offline"), hint(demo ? "Go online to get offers." : "Go online to share your position and get offers.")),
      shift.itinerary
        ? equipment(shift.itinerary.vehicle)
        : choice("Seats for riders", [0, 1, 2, 3, 4, 5, 6, 7, 8].map((n) => [n, `${n}`]), seats, (n) => { seats = n; }),
    ],
    actions: [work.button("Go online", () => shift.set({ online: true }, { seats }), "large primary")],
  };
}

/** @param {Cab} cab @param {Api.Itinerary} itinerary @returns {[title: string, text: string]} */
function errand(cab, { legs: [home], move_to: stand, offers }) {
  const waiting = offers.length > 0 ? "" : "Waiting for an offer.";
  const route = (home ?? stand)?.route;
  const way = route && !cab.there ? `${duration(route.seconds)}, ${distance(route.meters)}. ` : "";
  if (home) return [`Heading to ${placeOf(home)}`, `${way}You get only offers on your way.`];
  if (stand) return [`${cab.there ? "Wait at" : "Move to"} ${placeOf(stand)}`, `${way}Riders are expected there. ${waiting}`];
  return ["You are online", cab.demo && waiting ? `${waiting} To get one now, book a ride close by on the dashboard.` : waiting];
}

/** @param {Cab} cab @param {Api.Itinerary} itinerary @returns {Sheet} */
export function idleSheet(cab, itinerary) {
  const [title, text] = errand(cab, itinerary);
  const goal = cab.leg?.route?.geometry.coordinates.at(-1);
  return {
    key: "idle",
    news: `${title}.`,
    body: [
      h("div", { class: "headline" },
        h("div", {}, h("h2", {}, title), !cab.beacon.fault && (itinerary.vehicle.position ? hint(text) : loading("Finding your position"))),
        goal && navigationLink(goal)),
      equipment(itinerary.vehicle),
    ],
    actions: [row(...shiftButtons(cab, false))],
  };
}
