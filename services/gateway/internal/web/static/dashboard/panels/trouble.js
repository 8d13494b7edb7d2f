// What the panels say of trouble and notices, and what a dispatcher can do about a ride.

import { call, client, path } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { sentence, timeOfDay } from "../../lib/format.js";
import { hint, problem } from "../../lib/widgets.js";

/** @import { Action } from "./actions.js" */

/** @param {Api.Trouble | undefined} trouble */
export const troubleNote = (trouble) => trouble && h("div", { id: "trouble" }, problem(`${sentence(trouble.text)} Since ${timeOfDay(trouble.since)}.`));

/** @param {Api.Notice} notice */
export const noticeNote = ({ time, text }) => hint(`${timeOfDay(time)} · ${sentence(text)}`);

/** @param {string} id @param {string} name @returns {Action} */
export function breakdown(id, name) {
  return {
    label: "Breakdown", tone: "danger",
    question: `Has ${name} broken down? It goes offline, and all its riders get other vehicles, those aboard from where it stands.`,
    run: () => call("POST", path`/v1/vehicles/${id}/breakdown`),
  };
}

/**
 * Returns what can be done about a ride. If it is in trouble, the likeliest remedy stands out.
 * @param {Api.Ride} ride @param {string} vehicleName @param {() => Promise<void>} reassign
 * @returns {Action[]}
 */
export function rideActions(ride, vehicleName, reassign) {
  const { id, state, trouble } = ride;
  /** @satisfies {Record<string, Action>} */
  const all = {
    reassign: { label: state === "searching" || state === "offered" ? "Assign" : "Reassign", run: reassign },
    pickup: { label: "Picked up", question: `Has the rider got into ${vehicleName}?`, run: () => client.step({ ride: id, verb: "pickup" }) },
    dropoff: { label: "Dropped off", question: "Has the rider got out? That completes the ride.", run: () => client.step({ ride: id, verb: "dropoff" }) },
    noShow: {
      label: "No-show", question: "Has the rider not shown up? That cancels the ride.",
      run: () => client.step({ ride: id, verb: "cancel", reason: "the rider did not show", if_state: "arrived" }),
    },
    breakdown: breakdown(ride.vehicle, vehicleName),
    cancel: { label: "Cancel ride", tone: "danger", question: "Cancel this ride?", run: () => client.step({ ride: id, verb: "cancel" }) },
    abort: {
      label: "Abort ride", tone: "danger", question: "End this ride as cancelled, wherever its rider is?", needsReason: true,
      run: (reason) => client.step({ ride: id, verb: "abort", reason }),
    },
  };
  const remedy = trouble && remedyFor(trouble.cause, state);
  return possible(state, Boolean(trouble)).map((name) => (name === remedy ? { ...all[name], tone: "primary" } : all[name]));
}

/** @typedef {"reassign" | "pickup" | "dropoff" | "noShow" | "breakdown" | "cancel" | "abort"} Name */

/** @param {Api.RideState} state @param {boolean} troubled @returns {Name[]} */
function possible(state, troubled) {
  switch (state) {
    case "searching":
    case "offered": return ["reassign", troubled ? "abort" : "cancel"];
    case "assigned": return troubled ? ["reassign", "breakdown", "abort"] : ["reassign", "cancel"];
    case "arrived": return troubled ? ["reassign", "pickup", "noShow", "breakdown", "abort"] : ["reassign", "pickup", "noShow", "cancel"];
    case "onboard": return ["dropoff", "breakdown", "abort"];
    case "complete":
    case "cancelled":
    case "unserved": return [];
  }
}

/** A rider aboard who is only late, or whose cause is unknown, is best left where they are. @param {Api.Cause} cause @param {Api.RideState} state @returns {Name | undefined} */
function remedyFor(cause, state) {
  if (cause === "passed_dropoff") return "dropoff";
  if (cause === "not_picked_up") return "noShow";
  if (state !== "onboard") return "reassign";
  return cause === "silent" || cause === "stuck" ? "breakdown" : undefined;
}
