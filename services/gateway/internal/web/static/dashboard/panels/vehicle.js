// One vehicle, with its plan along the roads.

import { call, path, toPoint } from "../../lib/api.js";
import { secondsUntil } from "../../lib/clock.js";
import { h } from "../../lib/dom.js";
import { count, distance, duration } from "../../lib/format.js";
import { icon } from "../../lib/icons.js";
import { drawLegs, drawStops, jobOf, legCells, pointsOf } from "../../lib/legs.js";
import { oneAtATime } from "../../lib/stream.js";
import { badge, facts, hint, loading } from "../../lib/widgets.js";
import { vehicleStatus } from "../status.js";
import { Panel } from "./panel.js";

/** @import { Pen } from "../../map/pen.js" */

export class VehiclePanel extends Panel {
  /** @type {Api.Itinerary | undefined} */
  #itinerary;
  #load = oneAtATime(async () => {
    const first = !this.#itinerary;
    /** @type {Api.Itinerary} */
    const itinerary = (this.#itinerary = await call("GET", path`/v1/vehicles/${this.id}/itinerary`));
    const { position } = itinerary.vehicle;
    this.work.clear();
    this.desk.refresh();
    if (first && position) this.reveal([toPoint(position), ...pointsOf(itinerary.legs)]);
  }, (error) => this.work.fail(error));

  start() { this.#load(); }

  update() { this.#load(); }

  title() { return this.id; }

  badge() {
    const vehicle = this.desk.fleet.vehicles.get(this.id);
    return vehicle && badge(vehicleStatus[vehicle.look].text, vehicleStatus[vehicle.look].tone);
  }

  render() {
    if (!this.#itinerary) return [this.work.problem() || loading("Loading its plan")];
    const { vehicle, legs, offers } = this.#itinerary;
    const age = vehicle.position && -secondsUntil(vehicle.position.time);
    const meters = legs.reduce((sum, leg) => sum + (leg.route?.meters ?? 0), 0);
    return [
      facts(["Seats taken", `${vehicle.seats - vehicle.free_seats} of ${vehicle.seats}`], ["To drive", legs.length > 0 ? distance(meters) : "–"],
        ["Last fix", age === null ? "none" : age < 5 ? "now" : `${duration(age)} ago`]),
      Boolean(vehicle.tags?.length) && hint(`Tags: ${vehicle.tags?.join(", ")}`),
      offers.length > 0 && hint(`Its driver has ${count(offers.length, "offer")} to answer.`),
      legs.length === 0 ? hint("It has no stops to make.") : h("ol", { "aria-label": "Its stops" }, ...legs.map((leg, i) => this.#stop(leg, i))),
      this.work.problem(),
      this.desk.session.demo && h("a", { class: "button", href: path`/driver#vehicle=${this.id}`, target: "_blank" }, icon("phone"), "Drive it yourself"),
    ];
  }

  /** @param {Api.Leg} leg @param {number} index */
  #stop(leg, index) {
    const job = jobOf(leg);
    return h("li", {}, job
      ? h("button", { class: "item", onclick: () => this.desk.choose(leg.stop?.ride ? "ride" : "task", job) }, ...legCells(leg, index))
      : h("div", { class: "item" }, ...legCells(leg, index)));
  }

  /** @returns {[string, string][]} */
  vehicles() { return [[this.id, this.id]]; }

  /** @param {Pen} pen */
  drawGround(pen) { drawLegs(pen, this.#itinerary?.legs ?? []); }

  /** @param {Pen} pen */
  drawLive(pen) { drawStops(pen, this.#itinerary?.legs ?? []); }
}
