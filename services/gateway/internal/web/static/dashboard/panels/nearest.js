// A pin, and the vehicles with the shortest drive to it as they change.

import { call, path, streetAt, toPoint } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { stopwatch, street } from "../../lib/format.js";
import { follow, oneAtATime } from "../../lib/stream.js";
import { choice, hint, loading, row } from "../../lib/widgets.js";
import { vehicleStatus } from "../status.js";
import { Panel } from "./panel.js";

/** @import { Pen } from "../../map/pen.js" */

/** Of how many vehicles the way is drawn. */
const routed = 5;

export class NearestPanel extends Panel {
  /** @type {Api.Street | undefined} */
  #pin;
  #filter = { k: 5, min_seats: 0 };
  /** @type {Api.NearVehicle[] | undefined} */
  #nearest;
  /** @type {LonLat[][]} */
  #ways = [];
  #watching = new AbortController();
  #route = oneAtATime(async () => {
    const pin = this.#pin;
    const from = (this.#nearest ?? []).slice(0, routed).flatMap(({ id }) => this.desk.fleet.placed(id)?.fix ?? []);
    const routes = await Promise.all(from.map((fix) => call("POST", "/v1/route", { from: fix, to: pin?.place })));
    if (pin === this.#pin) this.#ways = routes.map((route) => route.geometry.coordinates);
    this.desk.map.redraw();
  }, () => { this.#ways = []; });

  title() { return "Nearest vehicles"; }

  picksPoints() { return true; }

  /** @param {LonLat} point */
  pick(point) {
    this.work.run(async () => {
      this.#pin = await streetAt(point);
      if (!this.signal.aborted) this.#watch();
    });
  }

  update() { this.#route(); }

  close() {
    super.close();
    this.#watching.abort();
  }

  /** A server that restarts has forgotten the watch and refuses its stream, and then another is made. */
  async #watch() {
    this.#watching.abort();
    const { signal } = (this.#watching = new AbortController());
    [this.#nearest, this.#ways] = [undefined, []];
    let id = "";
    const begin = async () => {
      ({ id } = await call("POST", "/v1/watches", { to: this.#pin?.place, ...this.#filter }));
      return path`/v1/watches/${id}/events`;
    };
    await follow(begin, {
      signal,
      message: (/** @type {Api.Watch} */ watch, first) => {
        this.#nearest = watch.vehicles;
        if (!first) return;
        this.work.clear();
        this.desk.refresh();
        this.#route();
        if (this.#pin) this.reveal([toPoint(this.#pin.place)]);
      },
      lost: (error) => this.work.fail(error),
    });
    if (id) call("DELETE", path`/v1/watches/${id}`).catch(() => {}); // or else it lapses
  }

  render() {
    if (!this.#pin) return [hint("Click the map to drop a pin. The vehicles are ranked by their drive to it, and the ranking stays live."), this.work.problem()];
    /** @param {object} filter */
    const set = (filter) => {
      Object.assign(this.#filter, filter);
      this.#watch();
    };
    return [
      hint(`By the drive to ${street(this.#pin.name)}. Click the map to move the pin.`),
      row(
        choice("How many", [3, 5, 10, 20].map((n) => [n, `${n}`]), this.#filter.k, (k) => set({ k })),
        choice("Free seats", [0, 1, 2, 3, 4].map((n) => [n, n ? `${n} or more` : "Any"]), this.#filter.min_seats, (n) => set({ min_seats: n }))),
      this.work.problem(),
      !this.#nearest ? loading("Searching") : this.#nearest.length === 0 ? hint("No such vehicle can reach the pin.")
        : h("ol", { "aria-label": "The nearest first" }, ...this.#nearest.map((vehicle, i) => this.#item(vehicle, i))),
    ];
  }

  /** @param {Api.NearVehicle} near @param {number} index */
  #item({ id, seconds }, index) {
    const status = vehicleStatus(this.desk.fleet.vehicles.get(id) ?? { look: "idle" });
    return h("li", { "data-key": id }, h("button", { class: "item", onclick: () => this.desk.choose("vehicle", id) },
      h("span", { class: `marker ${status.tone}` }, index + 1),
      h("span", { class: "what" }, h("b", {}, this.desk.fleet.nameOf(id)), h("small", {}, status.text)),
      h("span", { class: "when" }, h("b", {}, stopwatch(seconds)))));
  }

  /** @returns {[string, string][]} */
  vehicles() { return (this.#nearest ?? []).map(({ id, seconds }) => [id, stopwatch(seconds)]); }

  /** @param {Pen} pen */
  drawGround(pen) {
    pen.route(this.#ways.slice(1), "later");
    pen.route(this.#ways.slice(0, 1), "route");
  }

  /** @param {Pen} pen */
  drawLive(pen) {
    if (this.#pin) pen.pin(toPoint(this.#pin.place), "home", "•");
  }
}
