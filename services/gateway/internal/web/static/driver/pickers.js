// The sheets on which the driver taps a point of the map: a commuter's destination, or their own position.

import { streetAt, toPoint } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { street } from "../lib/format.js";
import { button, choice, hint, row } from "../lib/widgets.js";

/** @import { Cab, Sheet } from "./cab.js" */

/** In a PATCH, it ends a commuter's journey. */
const noPlace = /** @type {Api.Place} */ ({});
const detours = [0.1, 0.25, 0.5, 1];

export class DestinationPicker {
  /** @type {Api.Street | undefined} */
  #chosen;
  #rho;
  #cab;

  /** @param {Cab} cab */
  constructor(cab) {
    this.#cab = cab;
    this.#rho = detours.find((rho) => rho === cab.shift.itinerary?.vehicle.rho) ?? 0.25;
    cab.chart.map.showAll();
  }

  /** @param {LonLat} point */
  pick(point) {
    const { chart, work } = this.#cab;
    work.run(async () => {
      this.#chosen = await streetAt(point);
      chart.pin = toPoint(this.#chosen.place);
      chart.map.redraw();
    });
  }

  /** @returns {Sheet} */
  sheet() {
    const [cab, chosen] = [this.#cab, this.#chosen];
    /** @param {Api.Settings} settings */
    const set = (settings) => () => cab.shift.set(settings).then(() => cab.pickWith(undefined));
    return {
      key: "destination",
      news: "Tap your destination on the map.",
      body: [
        h("div", {}, h("h2", {}, chosen ? street(chosen.name) : "Tap your destination"), hint("You get only offers on your way, and go offline when you arrive.")),
        choice("Longest detour", detours.map((rho) => [rho, `${100 * rho}% more time`]), this.#rho, (rho) => { this.#rho = rho; cab.render(); }),
      ],
      actions: [row(
        button("Back", () => cab.pickWith(undefined), { class: "button large" }),
        chosen ? cab.work.button("Set destination", set({ destination: chosen.place, rho: this.#rho }), "large primary wide")
          : cab.shift.itinerary?.vehicle.destination && cab.work.button("Clear destination", set({ destination: noPlace }), "large wide"))],
    };
  }
}

export class PositionPicker {
  #cab;

  /** @param {Cab} cab */
  constructor(cab) { this.#cab = cab; }

  /** @param {LonLat} point */
  pick(point) {
    this.#cab.beacon.place(point);
    this.#cab.pickWith(undefined);
  }

  /** @returns {Sheet} */
  sheet() {
    return {
      key: "position",
      news: "Tap where you are on the map.",
      body: [h("div", {}, h("h2", {}, "Tap where you are"), hint("That is your position until you go offline."))],
      actions: [button("Back", () => this.#cab.pickWith(undefined), { class: "button large" })],
    };
  }
}
