// The driver's map. It keeps the vehicle and the way ahead in view, until the driver moves it.

import { toPoint } from "../lib/api.js";
import { byId } from "../lib/dom.js";
import { drawLegs, drawStops, pointsOf } from "../lib/legs.js";
import { project } from "../map/geo.js";
import { Glider } from "../map/glide.js";
import { CityMap } from "../map/map.js";
import { drawMarker } from "../map/markers.js";

/** After so many milliseconds without a touch, the map follows the vehicle again. */
const freeFor = 20_000;
const closestZoom = 16.5;

export class Chart {
  /** A point that the driver has tapped. @type {LonLat | undefined} */
  pin;
  /** Whether the driver is choosing a point, so that the map must stay put. */
  held = false;
  #vehicle = new Glider();
  /** @type {Api.Itinerary | undefined} */
  #itinerary;
  #steered = -Infinity;
  /** @type {Promise<void> | undefined} */
  #loading;

  /** @param {Api.Session} session */
  constructor(session) {
    this.map = new CityMap(byId("map"), session);
    this.map.margins = () => {
      const sheet = byId("sheet").getBoundingClientRect(); // on a wide screen it floats on the map
      return { left: 40 + (sheet.left > 0 ? sheet.right : 0), top: 56, right: 72, bottom: 48 };
    };
    this.map.onsteer = () => { this.#steered = performance.now(); };
    this.map.onhome = () => {
      this.#steered = -Infinity;
      if (!this.#frame()) this.map.showAll();
    };
    this.map.drawGround = (pen) => drawLegs(pen, this.#legs);
    this.map.drawLive = (pen, time) => this.#drawLive(pen, time);
    this.#load();
  }

  /** The plan, as it would be with the offer that is shown. */
  get #legs() { return this.#itinerary?.offers[0]?.legs ?? this.#itinerary?.legs ?? []; }

  /** @param {Api.Itinerary} itinerary */
  show(itinerary) {
    const { position } = itinerary.vehicle;
    if (position && position.time !== this.#itinerary?.vehicle.position?.time) {
      this.#vehicle.aim(project(toPoint(position)), position.heading ?? this.#vehicle.heading, performance.now());
    }
    this.#itinerary = itinerary;
    this.#load().then(() => !this.held && performance.now() - this.#steered > freeFor && this.#frame());
    this.map.redraw();
  }

  /** A failure is made up for with the next itinerary. */
  #load() { return (this.#loading ??= this.map.load().catch(() => { this.#loading = undefined; })); }

  /** Shows the whole of an offer, or else the way to the next stop. Returns whether there is anything to show. */
  #frame() {
    const position = this.#itinerary?.vehicle.position;
    const points = [...pointsOf(this.#itinerary?.offers.length ? this.#legs : this.#legs.slice(0, 1)), ...(position ? [toPoint(position)] : [])];
    this.map.keep(points, closestZoom);
    return points.length > 0;
  }

  /** @param {import("../map/pen.js").Pen} pen @param {number} time */
  #drawLive(pen, time) {
    const moving = this.#vehicle.advance(time);
    drawStops(pen, this.#legs);
    if (this.pin) pen.pin(this.pin, "home", "•");
    if (this.#vehicle.placed) {
      const pixel = pen.view.toScreen(this.#vehicle);
      pen.halo(pixel, 22);
      drawMarker(pen.context, pen.palette, { look: "own", heading: this.#vehicle.heading }, pixel.x, pixel.y, 10);
    }
    return moving;
  }
}
