// How both pages show the legs of an itinerary: in a list, and on the map.

import { toPoint } from "./api.js";
import { h } from "./dom.js";
import { count, duration, fromNow, street, timeOfDay } from "./format.js";

/** An ETA so many milliseconds past its promise is late, as the matcher counts. */
const grace = 2000;

/** @param {Api.Leg} leg */
export const kindOf = (leg) => leg.stop?.kind ?? "home";

/** @param {Api.Leg} leg */
export const jobOf = (leg) => leg.stop?.ride ?? leg.stop?.task;

/** Says what is to be done at the end of a leg. @param {Api.Leg} leg */
export function describeLeg({ stop, title, rider }) {
  if (!stop) return "Destination";
  if (stop.kind === "task") return title || "Task";
  const seats = stop.seats ?? 1;
  const who = rider ? rider + (seats > 1 ? ` +${seats - 1}` : "") : count(seats, "rider");
  return `${stop.kind === "pickup" ? "Pick up" : "Drop off"} ${who}`;
}

/** Returns the cells of a leg's row. @param {Api.Leg} leg @param {number} index */
export function legCells(leg, index) {
  const eta = leg.stop?.eta;
  const late = leg.stop && (!eta || Date.parse(eta) - Date.parse(leg.stop.by) > grace);
  const when = leg.arrived ? "there" : eta ? fromNow(eta) : leg.route ? `+${duration(leg.route.seconds)}` : "no way";
  return [
    h("span", { class: `marker ${kindOf(leg)}` }, index + 1),
    h("span", { class: "what" }, h("b", {}, street(leg.street)), h("small", {}, describeLeg(leg))),
    h("span", { class: late ? "when trouble" : "when" }, h("b", {}, when), eta && h("small", {}, late ? "late" : timeOfDay(eta))),
  ];
}

/** @param {Api.Leg[]} legs */
export const pointsOf = (legs) => legs.flatMap((leg) => leg.route?.geometry.coordinates ?? (leg.stop ? [toPoint(leg.stop.place)] : []));

/** @param {import("../map/pen.js").Pen} pen @param {Api.Leg[]} legs */
export function drawLegs(pen, legs) {
  pen.route(legs.slice(1).map((leg) => leg.route?.geometry.coordinates ?? []), "later");
  pen.route([legs[0]?.route?.geometry.coordinates ?? []], "route");
}

/** @param {import("../map/pen.js").Pen} pen @param {Api.Leg[]} legs */
export function drawStops(pen, legs) {
  for (const [index, leg] of [...legs.entries()].reverse()) {
    const end = leg.stop ? toPoint(leg.stop.place) : leg.route?.geometry.coordinates.at(-1);
    if (end) pen.pin(end, kindOf(leg), String(index + 1));
  }
}
