// Books a ride from two clicks, once its ETAs have been seen.

import { call, streetAt, toPlace, toPoint, uniqueKey } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { duration, street, timeOfDay } from "../../lib/format.js";
import { oneAtATime } from "../../lib/stream.js";
import { choice, facts, field, form, hint, loading, problem, row } from "../../lib/widgets.js";
import { Panel } from "./panel.js";

/** @import { Pen } from "../../map/pen.js" */

const framesPerQuote = 3;

export class BookingPanel extends Panel {
  /** The pickup and the drop-off. Each is named once it has been put on the road. @type {({point: LonLat, name?: string} | undefined)[]} */
  #ends = [undefined, undefined];
  /** The end that the next click sets. */
  #next = 0;
  #terms = { seats: 1, shared: true, max_wait_seconds: 300 };
  #rider = "";
  /** A second try at the same ride books no second one. */
  #key = uniqueKey();
  /** @type {{quote: Api.Quote, route: Api.Route} | undefined} */
  #offer;
  #frames = 0;
  #ask = oneAtATime(() => this.#fetchQuote(), (error) => this.work.fail(error));

  title() { return "Book a ride"; }

  picksPoints() { return true; }

  /** @param {LonLat} point */
  async pick(point) {
    const [index, end] = [this.#next, { point }];
    this.#ends[index] = end;
    this.#next = this.#ends[0] ? 1 : 0;
    this.#changed();
    try {
      const { name, place } = await streetAt(point);
      Object.assign(end, { name, point: toPoint(place) });
      this.#changed();
    } catch (error) {
      if (this.#ends[index] === end) [this.#ends[index], this.#next] = [undefined, index];
      this.work.fail(error);
    }
  }

  update() {
    if (this.#offer && ++this.#frames % framesPerQuote === 0) this.#ask();
  }

  #changed() {
    [this.#offer, this.#key] = [undefined, uniqueKey()];
    this.work.clear();
    this.desk.refresh();
    this.#ask();
  }

  #request() {
    const [pickup, dropoff] = this.#ends.map((end) => (end?.name === undefined ? undefined : toPlace(end.point)));
    return pickup && dropoff && { pickup, dropoff, ...this.#terms, max_delay_seconds: this.#terms.max_wait_seconds + 300 };
  }

  async #fetchQuote() {
    const [request, key] = [this.#request(), this.#key];
    if (!request) return;
    const quote = await call("POST", "/v1/quotes", request);
    const route = await call("POST", "/v1/route", { from: request.pickup, to: request.dropoff });
    if (key === this.#key) this.#offer = { quote, route };
    this.desk.refresh();
  }

  async #book() {
    const rider = this.#rider || undefined;
    const ride = await call("POST", "/v1/rides", { ...this.#request(), rider }, { headers: { "Idempotency-Key": this.#key } });
    this.desk.choose("ride", ride.id);
  }

  render() {
    /** @param {object} terms */
    const set = (terms) => {
      Object.assign(this.#terms, terms);
      this.#changed();
    };
    const { seats, shared, max_wait_seconds: wait } = this.#terms;
    return [
      h("ol", {}, this.#end(0, "pickup"), this.#end(1, "drop-off")),
      this.work.problem(),
      this.#request() && form(() => this.#offer && this.work.run(() => this.#book()),
        this.#forecast(),
        row(
          choice("Seats", [1, 2, 3, 4, 5, 6].map((n) => [n, `${n}`]), seats, (n) => set({ seats: n })),
          choice("Kind", [["shared", "Shared"], ["private", "Private"]], shared ? "shared" : "private", (kind) => set({ shared: kind === "shared" })),
          choice("Longest wait", [300, 600, 1200, 1800].map((n) => [n, duration(n)]), wait, (n) => set({ max_wait_seconds: n }))),
        field("Rider's id (optional)", h("input", { value: this.#rider, autocomplete: "off", oninput: (event) => { this.#rider = event.target.value.trim(); } })),
        h("button", { class: "button primary", "aria-disabled": (!this.#offer || this.work.busy) && "true" }, this.#offer?.quote.available === false ? "Book and keep searching" : "Book ride")),
    ];
  }

  /** @param {number} index @param {string} name */
  #end(index, name) {
    const end = this.#ends[index];
    const change = () => {
      this.#next = index;
      this.desk.refresh();
    };
    const next = index === this.#next;
    return h("li", {}, h("button", { class: "item", "aria-current": next && "step", onclick: change },
      h("span", { class: index ? "marker dropoff" : "marker pickup" }, "AB"[index]),
      h("span", { class: "what" },
        h("b", {}, end?.name === undefined ? `The ${name}` : street(end.name)),
        h("small", {}, next ? `Click the map to ${end ? "move" : "set"} the ${name}` : end ? `The ${name}` : "Then click again"))));
  }

  #forecast() {
    if (!this.#offer) return !this.work.fault && loading("Working out the ETA");
    const { time, vehicle, pickup_eta: pickup, dropoff_eta: dropoff, direct_seconds: direct } = this.#offer.quote;
    if (!pickup || !dropoff) return problem(`No vehicle can take it within that wait just now. The drive itself takes ${duration(direct)}.`);
    return h("div", { class: "stack" },
      facts(["Pickup in", duration((Date.parse(pickup) - Date.parse(time)) / 1000)], ["Arrives", timeOfDay(dropoff)], ["Direct", duration(direct)]),
      hint(`${vehicle} would be asked first.`));
  }

  /** @returns {[string, string][]} */
  vehicles() {
    const vehicle = this.#offer?.quote.vehicle;
    return vehicle ? [[vehicle, vehicle]] : [];
  }

  /** @param {Pen} pen */
  drawGround(pen) {
    if (this.#offer) pen.route([this.#offer.route.geometry.coordinates], "route");
  }

  /** @param {Pen} pen */
  drawLive(pen) {
    this.#ends.forEach((end, i) => end && pen.pin(end.point, i ? "dropoff" : "pickup", "AB"[i]));
  }
}
