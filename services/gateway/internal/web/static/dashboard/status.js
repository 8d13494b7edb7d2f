// What the states of rides, tasks and vehicles are called. What is in trouble is for the server to say.

import { secondsUntil } from "../lib/clock.js";

/** A list is sorted by rank, the least first. @typedef {{text: string, tone: string, rank: number}} Status */

const [troubled, urgent, unassigned, underWay, aboard, resting] = [0, 1, 2, 3, 4, 5];
/** All in seconds: how far ahead a ride counts as booked for later, how near a task without one may come to its deadline, and how long a failure stays on top. */
const later = 45;
const closeDeadline = 300;
const freshFailure = 120;

/** @param {string} text @param {string} tone @param {number} rank @returns {Status} */
const status = (text, tone, rank) => ({ text, tone, rank });

/** @param {string} text @param {string | undefined} ended */
const failure = (text, ended) => status(text, "trouble", ended && -secondsUntil(ended) < freshFailure ? urgent : resting);

/** @param {Status} of */
export const inTrouble = ({ rank }) => rank === troubled;

/** @type {Record<string, string>} */
const causes = {
  silent: "No signal", stuck: "Not moving", no_way: "No way", late: "Late",
  not_picked_up: "Not picked up", passed_dropoff: "Passed drop-off", stranded: "Stranded",
};

/** @param {Api.Trouble} trouble */
const troubleStatus = ({ cause }) => status(causes[cause] ?? "In trouble", "trouble", troubled);

/** @param {Pick<Api.RideRow, "state" | "since" | "trouble" | "reserved" | "ended_at">} ride */
export function rideStatus({ state, since, trouble, reserved, ended_at: ended }) {
  if (trouble) return troubleStatus(trouble);
  if (reserved && !ended) return status("Reserved", "quiet", aboard);
  switch (state) {
    case "searching":
    case "offered":
      if (secondsUntil(since) > later) return status("Booked ahead", "quiet", aboard);
      return status(state === "offered" ? "Offered" : "Searching", "quiet", unassigned);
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
      if (secondsUntil(deadline) < closeDeadline) return status("No vehicle", "trouble", urgent);
      return status(state === "offered" ? "Offered" : "Searching", "quiet", unassigned);
    case "assigned": return status("Assigned", "task", underWay);
    case "complete": return status("Complete", "quiet", resting);
    case "cancelled": return status("Cancelled", "quiet", resting);
    case "expired": return failure("Expired", ended);
  }
}

/** @type {Record<Api.VehicleState, Status>} */
export const vehicleStates = {
  carrying: status("With riders", "dropoff", underWay),
  fetching: status("To a pickup", "pickup", underWay),
  working: status("On a task", "task", underWay),
  idle: status("Free", "quiet", aboard),
  silent: status("No signal", "quiet", unassigned),
  offline: status("Offline", "quiet", resting),
};

/** @param {{look: Api.VehicleState, trouble?: Api.Trouble}} vehicle */
export const vehicleStatus = ({ look, trouble }) => (trouble ? troubleStatus(trouble) : vehicleStates[look]);
