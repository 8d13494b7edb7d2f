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
  /** The plan, as it would be with the offer that is shown. @type {Api.Leg[]} */
  #legs = [];
  /** Those of the legs that are kept in view: the whole of an offer, or else the way to the next stop. @type {Api.Leg[]} */
  #framed = [];
  /** @type {LonLat | undefined} */
  #position;
  /** When the driver last moved the map, by performance.now(). */
  #steered = -Infinity;
  /** @type {Promise<void> | undefined} */
  #loading;
  #markLoaded = () => {};
  /** Resolves once the roads are on the map. @type {Promise<void>} */
  loaded = new Promise((resolve) => { this.#markLoaded = resolve; });

  /** @param {Api.Session} session */
  constructor(session) {
    this.map = new CityMap(byId("map"), session);
    this.map.margins = () => {
      const sheet = byId("sheet").getBoundingClientRect(); // on a wide screen it floats on the map
      return { left: 40 + (sheet.left > 0 ? sheet.right : 0), top: 100, right: 72, bottom: 48 };
    };
    this.map.onsteer = () => { this.#steered = performance.now(); };
    this.map.onhome = () => {
      this.#steered = -Infinity;
      if (!this.#frame()) this.map.showAll();
    };
    this.map.drawGround = (pen) => drawLegs(pen, this.#legs);
    this.map.drawLive = (pen, time) => this.#drawLive(pen, time);
    new ResizeObserver(() => this.#follow()).observe(this.map.surface); // offers and notices take room from it
    this.#load();
  }

  /** @param {Api.Leg[] | undefined} offered @param {Api.Leg[]} planned @param {Api.Place | undefined} position */
  show(offered, planned, position) {
    const point = position && toPoint(position);
    if (point && String(point) !== String(this.#position)) {
      this.#vehicle.aim(project(point), position.heading ?? this.#vehicle.heading, performance.now());
    }
    this.#position = point;
    this.#legs = offered ?? planned;
    this.#framed = offered ?? planned.slice(0, 1);
    this.#load().then(() => this.#follow());
    this.map.redraw();
  }

  #follow() {
    if (this.map.loaded && !this.held && performance.now() - this.#steered > freeFor) this.#frame();
  }

  /** A failure is made up for with the next itinerary. */
  #load() { return (this.#loading ??= this.map.load().then(this.#markLoaded, () => { this.#loading = undefined; })); }

  /** Returns whether there is anything to show. */
  #frame() {
    const points = [...pointsOf(this.#framed), ...(this.#position ? [this.#position] : [])];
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
