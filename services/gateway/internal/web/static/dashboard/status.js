// What the states of rides, tasks and vehicles are called, and which of them mean trouble.

import { secondsUntil } from "../lib/clock.js";

/** A list is sorted by rank, the least first. @typedef {{text: string, tone: string, rank: number}} Status */

const [trouble, failed, unassigned, underWay, aboard, resting] = [0, 1, 2, 3, 4, 5];
/** All in seconds: how long a ride may lack a vehicle, how near a task without one may come to its deadline, and how long a failure stays on top. */
const patience = 45;
const closeDeadline = 300;
const freshFailure = 120;

/** @param {string} text @param {string} tone @param {number} rank @returns {Status} */
const status = (text, tone, rank) => ({ text, tone, rank });

/** @param {string} text @param {string | undefined} ended */
const failure = (text, ended) => status(text, "trouble", ended && -secondsUntil(ended) < freshFailure ? failed : resting);

/** @param {Status} of */
export const inTrouble = ({ rank }) => rank <= failed;

/** @param {Pick<Api.RideRow, "state" | "since" | "late" | "ended_at">} ride */
export function rideStatus({ state, since, late, ended_at: ended }) {
  if (late && !ended) return status("Late", "trouble", trouble);
  switch (state) {
    case "searching":
    case "offered": {
      const waited = -secondsUntil(since);
      if (waited > patience) return status("No vehicle", "trouble", trouble);
      if (waited < -patience) return status("Booked ahead", "quiet", aboard);
      return status(state === "offered" ? "Offered" : "Searching", "quiet", unassigned);
    }
    case "assigned": return status("Assigned", "pickup", underWay);
    case "arrived": return status("At the pickup", "pickup", underWay);
    case "onboard": return status("On board", "dropoff", aboard);
    case "complete": return status("Complete", "quiet", resting);
    case "cancelled": return status("Cancelled", "quiet", resting);
    case "unserved": return failure("Unserved", ended);
  }
}

/** @param {Api.Task} task */
export function taskStatus({ state, deadline, ended_at: ended }) {
  switch (state) {
    case "searching":
    case "offered":
      if (secondsUntil(deadline) < closeDeadline) return status("No vehicle", "trouble", trouble);
      return status(state === "offered" ? "Offered" : "Searching", "quiet", unassigned);
    case "assigned": return status("Assigned", "task", underWay);
    case "complete": return status("Complete", "quiet", resting);
    case "cancelled": return status("Cancelled", "quiet", resting);
    case "expired": return failure("Expired", ended);
  }
}

/** @type {Record<Api.VehicleState, Status>} */
export const vehicleStatus = {
  carrying: status("With riders", "dropoff", underWay),
  fetching: status("To a pickup", "pickup", underWay),
  working: status("On a task", "task", underWay),
  idle: status("Free", "quiet", aboard),
  silent: status("No signal", "trouble", trouble),
  offline: status("Offline", "quiet", resting),
};
