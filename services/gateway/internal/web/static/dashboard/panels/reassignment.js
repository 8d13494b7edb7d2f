// Choosing another vehicle for a ride: one of the nearest, or any on the map.

import { ApiError, call, path } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { duration } from "../../lib/format.js";
import { icon } from "../../lib/icons.js";
import { toast } from "../../lib/notices.js";
import { button, hint, row } from "../../lib/widgets.js";

/** @import { Work } from "../../lib/work.js" */

const choices = 4;

export class Reassignment {
  /** The vehicle that could take the ride only under a later promise. */
  #tooLate = "";

  /** @param {Api.Ride} ride @param {Work} work @param {() => void} done */
  static async begin(ride, work, done) {
    /** @type {{vehicles: Api.NearVehicle[]}} */
    const { vehicles } = await call("POST", "/v1/vehicles/nearest", { to: ride.pickup, k: choices + 1, tags: ride.tags, min_seats: ride.seats });
    return new Reassignment(ride.id, vehicles.filter(({ id }) => id !== ride.vehicle || ride.state !== "assigned").slice(0, choices), work, done);
  }

  /** @param {string} ride @param {Api.NearVehicle[]} nearest @param {Work} work @param {() => void} done */
  constructor(ride, nearest, work, done) {
    this.ride = ride;
    this.nearest = nearest;
    this.work = work;
    this.done = done;
  }

  /** @param {string} vehicle */
  assign(vehicle, force = false) {
    this.work.run(async () => {
      try {
        await call("POST", path`/v1/rides/${this.ride}/assign`, { vehicle, force });
      } catch (error) {
        if (!(error instanceof ApiError && error.status === 409 && error.message.includes("with force"))) throw error;
        this.#tooLate = vehicle;
        return;
      }
      toast(`The ride now goes with ${vehicle}.`);
      this.done();
    });
  }

  /** @returns {[string, string][]} */
  vehicles() { return this.nearest.map(({ id }) => [id, id]); }

  render() {
    if (this.#tooLate) {
      return h("div", { class: "stack question" },
        h("b", { role: "alert" }, `${this.#tooLate} cannot keep the promise. Give the rider a later one?`),
        row(button("No", this.done), button("Yes", () => this.assign(this.#tooLate, true), { class: "button primary" })));
    }
    return h("div", { class: "stack" },
      hint(this.nearest.length > 0 ? "Choose one of the nearest, or click any vehicle on the map." : "No other vehicle with enough free seats can reach the pickup."),
      h("ul", {}, ...this.nearest.map(({ id, seconds }) => h("li", {}, h("button", { class: "item", onclick: () => this.assign(id) },
        icon("vehicle"), h("span", { class: "what" }, h("b", {}, id)), h("span", { class: "when" }, `${duration(seconds)} away`))))),
      button("Leave it as it is", this.done));
  }
}
