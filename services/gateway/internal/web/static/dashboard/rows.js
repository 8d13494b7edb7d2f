// What the list says of a ride, a task and a vehicle.

import { secondsUntil } from "../lib/clock.js";
import { duration, fromNow, shortId, street, timeOfDay } from "../lib/format.js";
import { rideStatus, taskStatus, vehicleStatus } from "./status.js";

/**
 * @typedef {object} Row
 * @property {"ride" | "task" | "vehicle"} kind
 * @property {string} id
 * @property {import("./status.js").Status} status
 * @property {number} order among those of its rank, the least first
 * @property {() => {title: string, detail: string, when: string, unseen?: string}} words are only made for rows that are shown or searched. What is unseen is only searched.
 */

/** @param {(string | false | undefined)[]} parts */
const joined = (...parts) => parts.filter(Boolean).join(" · ");

/** @param {Api.RideRow} ride @param {import("./fleet.js").Fleet} fleet @returns {Row} */
export function rideRow(ride, fleet) {
  const status = rideStatus(ride);
  const since = Date.parse(ride.since);
  return {
    kind: "ride", id: ride.id, status, order: ride.ended_at ? -Date.parse(ride.ended_at) : since,
    words: () => ({ title: way(ride), detail: joined(shortId(ride.id), ride.vehicle && fleet.nameOf(ride.vehicle), ride.rider), when: rideTime(ride), unseen: ride.vehicle }),
  };
}

/** @param {Api.Trouble} trouble */
const lasting = ({ since }) => `for ${duration(-secondsUntil(since))}`;

/** Some maps have no names. @param {Api.RideRow} ride */
const way = ({ from, to }) => (from || to ? `${street(from)} → ${street(to)}` : "Ride");

/** @param {Api.RideRow} ride */
function rideTime({ state, since, eta, trouble, ended_at: ended }) {
  if (ended) return timeOfDay(ended);
  if (trouble) return lasting(trouble);
  if (eta && state === "onboard") return `there ${fromNow(eta)}`;
  if (eta && state === "assigned") return `pickup ${fromNow(eta)}`;
  if (state === "onboard") return "no ETA";
  return secondsUntil(since) > 5 ? `at ${timeOfDay(since)}` : `waiting ${duration(-secondsUntil(since))}`;
}

/** @param {Api.Task} task @returns {Row} */
export function taskRow(task) {
  return {
    kind: "task", id: task.id, status: taskStatus(task), order: task.ended_at ? -Date.parse(task.ended_at) : Date.parse(task.deadline),
    words: () => ({
      title: task.title || "Task", detail: joined(shortId(task.id), task.vehicles.join(", ")),
      when: task.ended_at ? timeOfDay(task.ended_at) : `due ${timeOfDay(task.deadline)}`,
    }),
  };
}

/** @param {import("./fleet.js").Vehicle} vehicle @param {number} order @returns {Row} */
export function vehicleRow(vehicle, order) {
  return {
    kind: "vehicle", id: vehicle.id, status: vehicleStatus(vehicle), order,
    words: () => ({
      title: vehicle.name, detail: joined(vehicle.plate, vehicle.driver, `${vehicle.load} of ${vehicle.seats} seats taken`),
      when: vehicle.trouble ? lasting(vehicle.trouble) : "", unseen: vehicle.id,
    }),
  };
}
