// How the page names a stop, and what a driver must know of it.

import { h } from "../lib/dom.js";
import { count, duration, street, timeOfDay } from "../lib/format.js";
import { describeLeg, kindOf } from "../lib/legs.js";
import { badge } from "../lib/widgets.js";
import { now } from "./session.js";

/** An ETA so many seconds past its promise is late, as the matcher counts. */
const grace = 2;

/** @param {Api.Leg} leg */
export const placeOf = (leg) => street(leg.street) + (leg.cross_street ? ` at ${leg.cross_street}` : "");

/** @param {Api.Leg} leg */
export const stopOf = (leg) => `${describeLeg(leg)}, ${placeOf(leg)}`;

/** Names the rider or the task of a stop. @param {Api.Leg} leg */
export const whoOf = ({ stop, rider, title }) => (stop?.task ? title || "A task" : rider || count(stop?.seats ?? 1, "rider"));

/** @param {number} time in milliseconds */
export const countdownTo = (time) => (time - now() < 5000 ? "now" : `in ${duration((time - now()) / 1000)}`);

/** Returns the badges of a stop: its lateness, its booked time and its ride's needs. @param {Api.Leg} leg */
export function badgesOf({ stop, arrived, pickup_at: booked, private: alone, tags = [] }) {
  const expected = Math.max(now(), stop?.eta ? Date.parse(stop.eta) : 0);
  const late = stop && !arrived ? (expected - Date.parse(stop.by)) / 1000 : 0;
  return h("span", { class: "badges" },
    late > grace && badge(`${duration(late)} late`, "trouble"),
    booked && badge(`Booked for ${timeOfDay(booked)}`, "pickup"),
    !booked && stop?.not_before && badge(`Walks here by ${timeOfDay(stop.not_before)}`, "pickup"),
    alone && badge("Private", "quiet"),
    ...tags.map((tag) => badge(tag, "place")));
}

/** Returns the row of a stop that is not the next. @param {Api.Leg} leg @param {number} index */
export function stopRow(leg, index) {
  const eta = leg.stop?.eta;
  return h("li", { class: "item" },
    h("span", { class: `marker ${kindOf(leg)}` }, index + 1),
    h("span", { class: "what" }, h("b", {}, placeOf(leg)), h("small", {}, describeLeg(leg)), badgesOf(leg)),
    eta && h("span", { class: "when" }, h("b", {}, countdownTo(Date.parse(eta))), h("small", {}, timeOfDay(eta))));
}
