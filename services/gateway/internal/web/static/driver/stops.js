// The next stop with the one button that it needs, and the stops after it.

import { toPoint } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { distance, street, timeOfDay } from "../lib/format.js";
import { describeLeg, jobOf, kindOf } from "../lib/legs.js";
import { isConnected } from "../lib/notices.js";
import { button, field, hint, row } from "../lib/widgets.js";
import { navigationLink } from "./directions.js";
import { metersBetween } from "./progress.js";
import { shiftButtons } from "./resting.js";
import { now } from "./session.js";
import { load, save } from "./stored.js";
import { badgesOf, countdownTo, placeOf, stopOf, stopRow, whoOf } from "./wording.js";

/** @import { Step } from "/client/hailway.js" */
/** @import { Cab, Sheet } from "./cab.js" */
/** @import { Question } from "./questions.js" */

/** Farther than so many metres from its stop, a step asks first. */
const farMeters = 150;
/** The results of so many tasks are kept while they are being written. */
const mostDrafts = 20;

/** @param {Cab} cab @returns {[task: string, text: string][]} */
const drafts = (cab) => load("drafts", cab.shift.id) ?? [];

/** @param {Cab} cab @param {string} task */
const draftOf = (cab, task) => new Map(drafts(cab)).get(task) ?? "";

/** What is typed is stored at once, so that it outlasts a change of the plan and a reload. @param {Cab} cab @param {string} task */
function resultField(cab, task) {
  /** @param {{target: HTMLInputElement}} event */
  const keep = ({ target }) => save("drafts", cab.shift.id, [...new Map(drafts(cab)).set(task, target.value)].slice(-mostDrafts));
  return field("What you found (optional)", h("input", { id: "note", autocomplete: "off", maxlength: 2000, value: draftOf(cab, task), oninput: keep }));
}

/** Returns the step that a stop needs next. @param {Cab} cab @param {Api.Leg} leg @param {Api.Stop} stop @returns {[label: string, step: () => Step]} */
function stepAt(cab, { arrived }, { kind, ride = "", task = "" }) {
  switch (kind) {
    case "task":
      return ["Finish task", () => ({ task, verb: "complete", result: draftOf(cab, task).trim() || undefined })];
    case "dropoff":
      return ["Dropped off", () => ({ ride, verb: "dropoff" })];
    case "pickup":
      return arrived ? ["Picked up", () => ({ ride, verb: "pickup" })] : ["Arrived", () => ({ ride, verb: "arrive" })];
  }
}

/** Says why a cancel at this pickup is no no-show yet, if that is so. Until the server has the arrival, its time is not known. @param {Api.Leg} leg */
function tooEarly({ arrived, no_show_from: from, stop }) {
  if (!arrived) return "";
  if (from) return now() < Date.parse(from) ? `Until ${timeOfDay(from)}, cancelling hands the ride back to another driver. After that it is a no-show.` : "";
  return stop?.not_before ? `The rider is due at ${timeOfDay(stop.not_before)}. Until some minutes after that, cancelling hands the ride back to another driver.` : "";
}

/** Returns how the driver gets out of a stop that is no drop-off. @param {Cab} cab @param {Api.Leg} leg @param {Api.Stop} stop @returns {Question & {label: string}} */
function wayOut(cab, leg, { ride = "", task }) {
  const action = () => cab.step(task ? { task, verb: "cancel" } : { ride, verb: "cancel", if_state: leg.arrived ? "arrived" : "assigned" });
  if (leg.arrived && !tooEarly(leg)) {
    return { label: "No-show", title: `Has ${whoOf(leg)} not come?`, effect: "The ride is cancelled as a no-show.", yes: "Cancel the ride", action };
  }
  return { label: "Give up", title: `Leave this ${task ? "task" : "ride"} to another driver?`, effect: tooEarly(leg) || `${stopOf(leg)}.`, yes: "Hand it back", action };
}

/** Makes a step, or first asks if the vehicle is far from its stop. @param {Cab} cab @param {Api.Leg} leg @param {Api.Stop} stop */
function makeStep(cab, leg, stop) {
  const [label, step] = stepAt(cab, leg, stop);
  const action = () => cab.step(step());
  const meters = cab.here ? metersBetween(cab.here, toPoint(stop.place)) : 0;
  if (meters <= farMeters) return action();
  cab.askAtStop(() => ({ title: `You are ${distance(meters)} from the stop`, effect: `${stopOf(leg)}.`, yes: `${label} anyway`, action }));
}

/** Returns when the vehicle will be at its next stop, and how far that is. @param {Cab} cab @param {Api.Leg} leg @param {Api.Stop} stop */
function arrival(cab, { arrived, route }, { eta }) {
  if (arrived || cab.there) return [h("b", {}, "Here")];
  if (!route) return [h("b", {}, cab.shift.itinerary?.vehicle.position ? "No way" : "Locating")];
  const meters = Math.max(0, route.meters - (cab.along ?? 0));
  const time = eta && isConnected() ? Date.parse(eta) : now() + 1000 * route.seconds * meters / (route.meters || 1);
  return [h("b", {}, countdownTo(time)), h("small", {}, distance(meters))];
}

/** @param {Cab} cab @param {Api.Leg[]} legs @param {Api.Stop} stop is that of the first. @returns {Sheet} */
export function stopSheet(cab, [next, ...later], stop) {
  const [label] = stepAt(cab, next, stop);
  const getOut = () => cab.askAtStop(() => wayOut(cab, next, stop));
  return {
    key: `${label} ${jobOf(next)}`,
    news: `${describeLeg(next)}, ${placeOf(next)}.`,
    body: [
      h("div", { class: "headline" },
        h("span", { class: `marker ${kindOf(next)}` }, 1),
        h("div", {}, h("h2", {}, street(next.street), next.cross_street && h("span", {}, ` at ${next.cross_street}`))),
        h("span", { class: "when" }, ...arrival(cab, next, stop))),
      h("div", { class: "headline" }, h("div", {}, h("b", { class: "wrap" }, describeLeg(next)), badgesOf(next)), navigationLink(toPoint(stop.place))),
      tooEarly(next) && hint(tooEarly(next)),
      later.length > 0 && h("ol", { class: "later", "aria-label": "Then" }, ...later.map((leg, i) => stopRow(leg, i + 1))),
      stop.task && resultField(cab, stop.task),
    ],
    actions: [
      row(stop.kind !== "dropoff" && button(wayOut(cab, next, stop).label, getOut, { class: "button danger" }), ...shiftButtons(cab, true)),
      button(label, () => makeStep(cab, next, stop), { class: "button large primary" }),
    ],
  };
}
