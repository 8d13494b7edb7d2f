// What a driver's steps do to the plan, so that the page can go on before the server has heard of them.

import { jobOf } from "../lib/legs.js";

/** @import { Step } from "/client/hailway.js" */

/** @param {Step} step */
export const jobOfStep = (step) => ("ride" in step ? step.ride : step.task);

/**
 * Returns an itinerary as it is after some steps. One that it already shows changes nothing.
 * @param {Api.Itinerary} itinerary @param {Step[]} steps @returns {Api.Itinerary}
 */
export function withSteps(itinerary, steps) {
  return { ...itinerary, legs: steps.reduce(afterStep, itinerary.legs) };
}

/** @param {Api.Leg[]} legs @param {Step} step @returns {Api.Leg[]} */
function afterStep(legs, step) {
  /** @param {Api.Leg} leg */
  const isOfJob = (leg) => jobOf(leg) === jobOfStep(step);
  /** @param {Api.Leg} leg */
  const isPickup = (leg) => isOfJob(leg) && leg.stop?.kind === "pickup";
  switch (step.verb) {
    case "arrive":
      return legs.map((leg) => (isPickup(leg) ? { ...leg, arrived: true } : leg));
    case "pickup":
      return legs.filter((leg) => !isPickup(leg));
    case "dropoff":
    case "complete":
    case "cancel":
    case "abort":
    case "assign":
      return legs.filter((leg) => !isOfJob(leg));
  }
}

/** Returns the drop-offs of the riders who are in the vehicle. @param {Api.Leg[]} legs */
export function aboard(legs) {
  const waiting = new Set(legs.filter((leg) => leg.stop?.kind === "pickup").map(jobOf));
  return legs.filter((leg) => leg.stop?.kind === "dropoff" && !waiting.has(jobOf(leg)));
}
