// A map: the operator's tiles, the roads, a layer for what lies on them, and one for what moves.

import { h } from "../lib/dom.js";
import { Basemap } from "./basemap.js";
import { Controls } from "./controls.js";
import { project } from "./geo.js";
import { listenToGestures } from "./gestures.js";
import { readPalette } from "./palette.js";
import { Pen } from "./pen.js";
import { Tiles } from "./tiles.js";
import { boxAround, View } from "./view.js";

/** @import { XY } from "./geo.js" */
/** @import { Camera } from "./view.js" */

const flightMilliseconds = 350;
/** From afar a vehicle moves a pixel or two a second, so frames can be rarer: by these milliseconds for each metre of a pixel, and at most. */
const restPerMeter = 4;
const longestRest = 50;
const calm = matchMedia("(prefers-reduced-motion: reduce)");

export class CityMap {
  view = new View();
  /** Draws what lies on the roads. It is called only after a move or a redraw. @type {(pen: Pen) => void} */
  drawGround = () => {};
  /** Draws what moves, and returns whether it wants another frame. @type {(pen: Pen, time: number) => boolean} */
  drawLive = () => false;
  /** @type {(pixel: XY) => void} */
  onclick = () => {};
  /** @type {(pixel: XY | undefined) => void} */
  onhover = () => {};
  /** Is called when the user pans or zooms. */
  onsteer = () => {};
  /** Is called when the view has moved, for whatever reason. */
  onmove = () => {};
  /** Is called for the button that brings all into view. */
  onhome = () => this.showAll();
  /** Returns the pixels on each side that other things cover. */
  margins = () => ({ left: 32, top: 48, right: 32, bottom: 32 });

  #ground;
  #live;
  #basemap;
  #tiles;
  #controls;
  #frame = 0;
  #rest = 0;
  #moved = true;
  #groundStale = true;
  /** @type {{from: Camera, to: Camera, start: number} | undefined} */
  #flight;

  /** @param {HTMLElement} element @param {Api.Session} session */
  constructor(element, { tiles, map_credit: credit }) {
    const palette = readPalette();
    this.#ground = new Pen(this.view, palette);
    this.#live = new Pen(this.view, palette);
    this.#basemap = new Basemap(this.view, palette, Boolean(tiles));
    this.#tiles = tiles && new Tiles(this.view, tiles.url);
    this.#controls = new Controls(this, [...new Set([credit, tiles?.credit])].filter(Boolean).join(" · "));
    this.surface = h("div", {
      class: "surface", tabindex: 0, role: "application",
      "aria-label": "Map. Arrow keys pan, plus and minus zoom, and Enter clicks in the middle.",
    }, this.#tiles?.element, this.#basemap.roads, this.#ground.canvas, this.#basemap.names, this.#live.canvas);
    element.prepend(this.surface, ...this.#controls.elements);
    listenToGestures(this.surface, this);
    this.#resize();
    new ResizeObserver(() => this.#resize()).observe(this.surface);
    addEventListener("themechange", () => {
      this.#ground.palette = this.#live.palette = this.#basemap.palette = readPalette();
      this.#move();
    });
  }

  get palette() { return this.#live.palette; }

  get loaded() { return "loaded" in this.surface.dataset; }

  /** Paints a sheet of speeds on the roads, or none. @param {string | undefined} json */
  showSpeeds(json) { return this.#basemap.showSpeeds(json); }

  /** Fetches the roads. Unless they are those that it had, it then shows them all. */
  async load() {
    const [west, south, east, north] = await this.#basemap.load();
    const limits = boxAround([project([west, south]), project([east, north])]);
    if (JSON.stringify(limits) !== JSON.stringify(this.view.limits)) {
      this.view.limits = limits;
      this.jump(this.view.fitted(limits, this.margins(), 17));
    }
    this.#move();
    this.surface.dataset.loaded = "";
  }

  showAll() { this.fly(this.view.fitted(this.view.limits, this.margins(), 17)); }

  /** Brings points into view. @param {LonLat[]} points @param {number} closest is the greatest zoom. */
  show(points, closest = 16) {
    if (points.length > 0) this.fly(this.view.fitted(boxAround(points.map(project)), this.margins(), closest));
  }

  /** Is show, but leaves the map alone if the points are in view and large enough to tell apart. @param {LonLat[]} points */
  reveal(points) {
    if (this.#hides(points) || this.view.zoom < 13.5) this.show(points, Math.max(this.view.zoom, 15));
  }

  /** Is show, for points that move: it waits until they leave the view, or fill little of it. @param {LonLat[]} points @param {number} closest */
  keep(points, closest) {
    const best = this.view.fitted(boxAround(points.map(project)), this.margins(), closest);
    if (this.#hides(points, 0.5) || best.zoom - this.view.zoom > 0.7) this.show(points, closest);
  }

  /** @param {LonLat[]} points @param {number} share of the margins that they must keep clear of */
  #hides(points, share = 1) {
    const [box, free] = [boxAround(points.map((point) => this.view.locate(point))), this.margins()];
    const room = [box.left / free.left, box.top / free.top, (this.view.width - box.right) / free.right, (this.view.height - box.bottom) / free.bottom];
    return Math.min(...room) < share;
  }

  /** @param {Camera} camera */
  jump(camera) {
    this.#flight = undefined;
    this.view.set(camera);
    this.#move();
  }

  /** @param {Camera} to */
  fly(to) {
    if (calm.matches) return this.jump(to);
    this.#flight = { from: { x: this.view.x, y: this.view.y, zoom: this.view.zoom }, to, start: performance.now() };
    this.animate();
  }

  /** Has both layers drawn again. */
  redraw() {
    this.#groundStale = true;
    this.animate();
  }

  /** Has the live layer drawn again. */
  animate() { this.#frame ||= requestAnimationFrame((time) => this.#draw(time)); }

  #move() {
    this.surface.dataset.view = `${this.view.x} ${this.view.y} ${this.view.scale}`; // for scripts that click the map
    this.#moved = true;
    this.redraw();
  }

  #resize() {
    this.view.width = Math.max(1, this.surface.clientWidth);
    this.view.height = Math.max(1, this.surface.clientHeight);
    this.#move();
  }

  /** @param {number} time */
  #draw(time) {
    this.#advanceFlight(time);
    this.#frame = 0;
    if (this.#moved) {
      this.#basemap.follow(this.#flight?.to);
      if (this.loaded) this.#tiles?.follow();
      this.#controls.follow();
      this.onmove();
    }
    if (this.#groundStale) this.drawGround(this.#ground.clear());
    this.#moved = this.#groundStale = false;
    const moving = this.drawLive(this.#live.clear(), time);
    clearTimeout(this.#rest);
    if (this.#flight) this.animate();
    else if (moving) this.#rest = setTimeout(() => this.animate(), Math.min(restPerMeter * this.view.metersPerPixel, longestRest));
  }

  /** @param {number} time */
  #advanceFlight(time) {
    if (!this.#flight) return;
    const { from, to, start } = this.#flight;
    const share = 1 - (1 - Math.min(1, Math.max(0, time - start) / flightMilliseconds)) ** 3;
    /** @param {keyof Camera} key */
    const between = (key) => from[key] + (to[key] - from[key]) * share;
    this.view.set({ x: between("x"), y: between("y"), zoom: between("zoom") });
    if (share === 1) this.#flight = undefined;
    this.#move();
  }
}
