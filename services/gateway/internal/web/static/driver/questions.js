// What the driver is asked before something that cannot be undone.

import { h } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { button, hint, row } from "../lib/widgets.js";
import { aboard } from "./steps.js";
import { whoOf } from "./wording.js";

/** @import { Cab, Sheet } from "./cab.js" */

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {string} effect
 * @property {string} yes is the label of the button that goes ahead.
 * @property {() => unknown} action
 */

/** @param {Cab} cab @param {Question} question @returns {Sheet} */
export function questionSheet(cab, { title, effect, yes, action }) {
  const proceed = async () => {
    await action();
    cab.ask(undefined);
  };
  return {
    key: `question ${yes}`,
    news: `${title} ${effect}`,
    body: [h("div", {}, h("h2", {}, title), hint(effect))],
    actions: [row(cab.work.button(yes, proceed, "large grave"), button("Back", () => cab.ask(undefined), { class: "button large" }))],
  };
}

/** Returns the names of those aboard, or nothing. @param {Cab} cab */
const ridersOf = ({ shift }) => aboard(shift.itinerary?.legs ?? []).map(whoOf).join(", ");

/** @param {Cab} cab @returns {Question} */
export function breakdownQuestion(cab) {
  const riders = ridersOf(cab);
  return {
    title: "Report a breakdown?",
    effect: `You go offline, and your stops go to other drivers.${riders && ` Another vehicle is sought to fetch ${riders} from here.`}`,
    yes: "Report breakdown",
    action: () => cab.shift.breakDown().catch((error) => {
      throw new Error(`the breakdown may not have been reported, so call your dispatcher: ${error.message}`);
    }),
  };
}

/** @param {Cab} cab @returns {Question} */
export function offlineQuestion(cab) {
  const riders = ridersOf(cab);
  return {
    title: "Go offline?",
    effect: `Rides that still wait go to other drivers.${riders && ` You still drop off ${riders}.`}`,
    yes: "Yes, go offline",
    action: () => cab.shift.end(),
  };
}

/** @param {Cab} cab @param {() => Promise<void>} action @returns {Question} */
export function leavingQuestion(cab, action) {
  if (cab.demo) return { title: "Hand the vehicle back?", effect: "The simulator then answers for it again.", yes: "Hand back", action };
  const riders = ridersOf(cab);
  const { unsent, itinerary } = cab.shift;
  const effects = [
    riders && `Still aboard: ${riders}. Nobody is told of the drop-off once you sign out.`,
    itinerary?.legs.some(({ stop }) => stop && stop.kind !== "dropoff") && "Stops that you have not begun go to other drivers.",
    unsent.length > 0 && `${count(unsent.length, "step")} must be sent first.`,
    "You go offline, and need your token to come back.",
  ];
  return { title: riders ? "Sign out with a rider aboard?" : "Sign out?", effect: effects.filter(Boolean).join(" "), yes: "Sign out", action };
}
