// Choosing another vehicle for a ride: one of the nearest, or any on the map.

import { ApiError, call, client } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { duration } from "../../lib/format.js";
import { icon } from "../../lib/icons.js";
import { toast } from "../../lib/notices.js";
import { button, hint, row } from "../../lib/widgets.js";

/** @import { Fleet } from "../fleet.js" */
/** @import { Work } from "../../lib/work.js" */

const choices = 4;

export class Reassignment {
  /** The vehicle that gets the ride only with force, and what the dispatcher is asked first. @type {{vehicle: string, question: string} | undefined} */
  #doubt;

  /** @param {Api.Ride} ride @param {Fleet} fleet @param {Work} work @param {() => void} done */
  static async begin(ride, fleet, work, done) {
    /** @type {{vehicles: Api.NearVehicle[]}} */
    const { vehicles } = await call("POST", "/v1/vehicles/nearest", { to: ride.pickup, k: 2 * choices, tags: ride.tags, min_seats: ride.seats });
    const own = ride.state === "offered" ? "" : ride.vehicle;
    const fit = vehicles.filter(({ id }) => id !== own && !fleet.vehicles.get(id)?.trouble);
    return new Reassignment(ride, fit.slice(0, choices), fleet, work, done);
  }

  /** @param {Api.Ride} ride @param {Api.NearVehicle[]} nearest @param {Fleet} fleet @param {Work} work @param {() => void} done */
  constructor(ride, nearest, fleet, work, done) {
    this.ride = ride;
    this.nearest = nearest;
    this.fleet = fleet;
    this.work = work;
    this.done = done;
  }

  /** @param {string} vehicle */
  assign(vehicle, force = false) {
    const name = this.fleet.nameOf(vehicle);
    this.work.run(async () => {
      this.#doubt = undefined;
      if (this.ride.state === "arrived" && !force) {
        this.#doubt = { vehicle, question: `${this.fleet.nameOf(this.ride.vehicle)} has arrived. Send ${name} instead, under a later promise if need be?` };
        return;
      }
      try {
        await client.step({ ride: this.ride.id, verb: "assign", vehicle, force });
      } catch (error) {
        const forceWouldHelp = error instanceof ApiError && error.status === 409 && error.message.includes("with force");
        if (force || !forceWouldHelp) throw error;
        this.#doubt = { vehicle, question: `${name} cannot keep the promise. Give the rider a later one?` };
        return;
      }
      toast(`The ride now goes with ${name}.`);
      this.done();
    });
  }

  /** @returns {[string, string][]} */
  vehicles() { return this.nearest.map(({ id }) => [id, this.fleet.nameOf(id)]); }

  render() {
    const doubt = this.#doubt;
    if (doubt) {
      return h("div", { class: "stack question" },
        h("b", { role: "alert" }, doubt.question),
        row(button("No", this.done), button("Yes", () => this.assign(doubt.vehicle, true), { class: "button primary" })));
    }
    return h("div", { class: "stack" },
      hint(this.nearest.length > 0 ? "Choose one of the nearest, or click any vehicle on the map." : "No other vehicle with enough free seats can reach the pickup."),
      h("ul", {}, ...this.nearest.map(({ id, seconds }) => h("li", {}, h("button", { class: "item", onclick: () => this.assign(id) },
        icon("vehicle"), h("span", { class: "what" }, h("b", {}, this.fleet.nameOf(id))), h("span", { class: "when" }, `${duration(seconds)} away`))))),
      button("Leave it as it is", this.done));
  }
}
