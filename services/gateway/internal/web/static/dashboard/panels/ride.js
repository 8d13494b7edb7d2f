// One ride: where it stands, its way and its history. A dispatcher may end it, take its steps, or give it to another vehicle.

import { ApiError, call, path, streetAt, toPoint } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { duration, fromNow, shortId, street, timeOfDay } from "../../lib/format.js";
import { jobOf } from "../../lib/legs.js";
import { follow, oneAtATime } from "../../lib/stream.js";
import { badge, button, facts, hint, loading } from "../../lib/widgets.js";
import { rideStatus } from "../status.js";
import { Actions } from "./actions.js";
import { History } from "./history.js";
import { Panel } from "./panel.js";
import { Reassignment } from "./reassignment.js";
import { noticeNote, rideActions, troubleNote } from "./trouble.js";

/** @import { Pen } from "../../map/pen.js" */

export class RidePanel extends Panel {
  /** @type {Api.Ride | undefined} */
  #ride;
  #streets = ["", ""];
  #history = new History();
  /** Its vehicle's way to the pickup, and then its own. @type {{toPickup: LonLat[][], aboard: LonLat[][]}} */
  #way = { toPickup: [], aboard: [] };
  /** @type {Reassignment | undefined} */
  #reassignment;
  /** Whether the server no longer has it. */
  #gone = false;
  #actions = new Actions(this.work, () => this.desk.refresh());
  #load = oneAtATime(() => this.#fetch(), (error) => {
    this.#gone = error instanceof ApiError && error.status === 404;
    this.work.fail(this.#gone ? "the server no longer keeps this ride" : error);
  });

  start() { this.#load(); }

  #followEvents() {
    follow(path`/v1/rides/${this.id}/events`, {
      after: this.desk.fleet.rides.get(this.id)?.after ?? "0", signal: this.signal,
      message: (/** @type {Api.Event} */ event, first) => {
        if (first) this.#history = new History();
        this.#history.add(event);
        this.#load();
      },
    });
  }

  /** @param {Api.Frame} _ @param {boolean} first */
  update(_, first) {
    if (first) this.work.clear();
    if (!this.#ride?.ended_at && !this.#gone) this.#load();
  }

  async #fetch() {
    /** @type {Api.Ride} */
    const ride = await call("GET", path`/v1/rides/${this.id}`);
    const [ends, first] = [[toPoint(ride.pickup), toPoint(ride.dropoff)], !this.#ride];
    const moved = !this.#ride || String(ends) !== String([toPoint(this.#ride.pickup), toPoint(this.#ride.dropoff)]);
    if (moved) this.#streets = await Promise.all(ends.map((point) => streetAt(point).then(({ name }) => name)));
    this.#way = await wayOf(ride);
    this.#ride = ride;
    if (!canChange(ride)) this.#reassignment = undefined;
    this.desk.refresh();
    if (!first) return;
    this.#followEvents();
    this.reveal([...ends, ...this.#way.toPickup.flat(), ...this.#way.aboard.flat()]);
  }

  title() { return `Ride ${shortId(this.id)}`; }

  badge() {
    const status = this.#ride && rideStatus({ ...this.#ride, since: this.#ride.pickup_at ?? this.#ride.requested_at });
    return status && badge(status.text, status.tone);
  }

  render() {
    const { work } = this;
    const ride = this.#ride;
    if (!ride) return [work.problem() || loading("Loading the ride")];
    const name = this.desk.fleet.nameOf(ride.vehicle);
    const vehicle = ride.vehicle ? button(name, () => this.desk.choose("vehicle", ride.vehicle), { class: "link" }) : "–";
    return [
      troubleNote(ride.trouble),
      h("ol", {}, this.#end(0, ride.pickup_eta, ride.pickup_by, ride.picked_up_at), this.#end(1, ride.dropoff_eta, ride.dropoff_by, ride.ended_at)),
      facts(["Vehicle", vehicle], ["Seats", ride.shared ? ride.seats : `${ride.seats}, private`], ["Direct", duration(ride.direct_seconds)]),
      ride.rider && hint(`Rider: ${ride.rider}`),
      ride.reserved && hint(`Reserved for ${name}, whose plan it enters an hour before the pickup.`),
      ride.notice && noticeNote(ride.notice),
      work.problem(),
      this.#reassignment?.render() ?? this.#actions.render(rideActions(ride, name, () => this.#reassign(ride))),
      h("h3", {}, "History"),
      this.#history.render(ride),
    ];
  }

  /** @param {0 | 1} end @param {string | null} eta @param {string} promise @param {string | undefined} done */
  #end(end, eta, promise, done) {
    const cause = this.#ride?.trouble?.cause;
    const believable = done || (cause !== "silent" && cause !== "stuck"); // an ETA assumes that the vehicle drives on
    return h("li", { class: "item" },
      h("span", { class: end ? "marker dropoff" : "marker pickup" }, "AB"[end]),
      h("span", { class: "what" }, h("b", {}, street(this.#streets[end])), h("small", {}, `${end ? "Drop-off" : "Pickup"}, promised by ${timeOfDay(promise)}`)),
      eta && believable && h("span", { class: "when" }, h("b", {}, done ? timeOfDay(eta) : fromNow(eta))));
  }

  /** @param {Api.Ride} ride */
  async #reassign(ride) {
    this.#reassignment = await Reassignment.begin(ride, this.desk.fleet, this.work, () => {
      this.#reassignment = undefined;
      this.work.clear();
      this.#load();
    });
    this.reveal([toPoint(ride.pickup)]);
  }

  /** @param {string} id */
  takeVehicle(id) {
    this.#reassignment?.assign(id);
    return Boolean(this.#reassignment);
  }

  /** @returns {[string, string][]} */
  vehicles() {
    const own = this.#ride && !this.#ride.ended_at ? this.#ride.vehicle : "";
    return [[own, this.desk.fleet.nameOf(own)], ...(this.#reassignment?.vehicles() ?? [])];
  }

  /** @param {Pen} pen */
  drawGround(pen) {
    pen.route(this.#way.toPickup, "pickup");
    pen.route(this.#way.aboard, "route");
  }

  /** @param {Pen} pen */
  drawLive(pen) {
    if (!this.#ride) return;
    pen.pin(toPoint(this.#ride.dropoff), "dropoff", "B");
    pen.pin(toPoint(this.#ride.pickup), "pickup", "A");
  }
}

/** @param {Api.Ride} ride */
const canChange = (ride) => !ride.ended_at && ride.state !== "onboard";

/** Returns the way by its vehicle's plan, or else the direct one. @param {Api.Ride} ride */
async function wayOf({ id, state, reserved, vehicle, pickup, dropoff }) {
  if (reserved || (state !== "assigned" && state !== "arrived" && state !== "onboard")) {
    const direct = await call("POST", "/v1/route", { from: pickup, to: dropoff }).catch(() => undefined);
    return { toPickup: [], aboard: direct ? [direct.geometry.coordinates] : [] };
  }
  /** @type {Api.Itinerary} */
  const { legs } = await call("GET", path`/v1/vehicles/${vehicle}/itinerary`);
  const lines = legs.map((leg) => leg.route?.geometry.coordinates ?? []);
  /** @param {string} kind */
  const after = (kind) => legs.findIndex((leg) => jobOf(leg) === id && leg.stop?.kind === kind) + 1;
  return { toPickup: lines.slice(0, after("pickup")), aboard: lines.slice(after("pickup"), after("dropoff")) };
}
