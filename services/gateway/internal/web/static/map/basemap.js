// The roads. A worker paints them, and until its next picture comes the last one is slid and scaled.

import { client } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { oneAtATime, pause } from "../lib/stream.js";
import { View } from "./view.js";

/** @import { Order, Scene } from "./painter.js" */

/** How many pixels are painted beyond each side, to have something to pan into. */
const overhang = 128;
/** The least time between two pictures, in milliseconds. */
const breath = 90;

function startPainter() {
  const url = new URL("painter.js", import.meta.url).href;
  const policy = Reflect.get(window, "trustedTypes")?.createPolicy("painter", { createScriptURL: () => url });
  return new Worker(policy?.createScriptURL(url) ?? url, { type: "module" });
}

export class Basemap {
  roads = h("canvas", { class: "painted" });
  /** A layer of their own, so that routes can run under them. */
  names = h("canvas", { class: "painted" });
  #painter = startPainter();
  #view;
  #wanted = new View();
  #overTiles;
  /** @type {Scene | undefined} */
  #painted;
  #loaded = false;
  /** Whether the map is so large that the sheet of all of it lacks the lesser roads. */
  #large = false;
  #detailBox = "";
  #repaint = oneAtATime(() => this.#paint(), reportError);
  #refine = oneAtATime(() => this.#fetchDetail(), () => { this.#detailBox = ""; });

  /** @param {View} view @param {import("./palette.js").Palette} palette @param {boolean} overTiles */
  constructor(view, palette, overTiles) {
    this.#view = view;
    this.palette = palette;
    this.#overTiles = overTiles;
  }

  /** Fetches the roads, and returns their bounds. */
  async load() {
    const sheet = await this.#fetch("whole", "");
    [this.#loaded, this.#large, this.#detailBox] = [true, !sheet.complete, ""];
    return sheet.bounds;
  }

  /** @param {import("./view.js").Camera | undefined} goal is where the view is flying, which is painted in place of the way there. */
  follow(goal) {
    const { width, height, limits } = this.#view;
    const next = Object.assign(new View(), { width, height, limits });
    next.set(goal ?? this.#view);
    this.#place();
    if (!this.#loaded || (goal && JSON.stringify(next) === JSON.stringify(this.#wanted))) return;
    this.#wanted = next;
    this.#repaint();
    if (this.#large) this.#refine();
  }

  /** @param {string | undefined} json is a sheet of speeds. @returns {Promise<{runs: number, complete: boolean}>} */
  async showSpeeds(json) {
    const { changed, ...shown } = await this.#ask({ speeds: json });
    if (changed) this.#repaint();
    return shown;
  }

  /** @param {"whole" | "detail"} role @param {string} query @returns {Promise<Omit<Api.RoadSheet, "roads">>} */
  async #fetch(role, query) {
    return this.#ask({ role, json: await client.download(`/v1/map/roads${query}`) });
  }

  async #fetchDetail() {
    await pause(300);
    const box = this.#view.gridBox;
    if (box === this.#detailBox) return;
    this.#detailBox = box;
    await this.#fetch("detail", `?bbox=${box}`);
    this.#repaint();
  }

  /** @param {Order} order @returns {Promise<any>} */
  #ask(order) {
    const { port1, port2 } = new MessageChannel();
    this.#painter.postMessage(order, [port2]);
    return new Promise((resolve) => { port1.onmessage = ({ data }) => { port1.close(); resolve(data); }; });
  }

  async #paint() {
    const { x, y, scale, zoom, metersPerPixel, width, height } = this.#wanted;
    /** @type {Scene} */
    const scene = {
      x, y, scale, zoom, metersPerPixel, width: width + 2 * overhang, height: height + 2 * overhang,
      ratio: Math.min(devicePixelRatio, 2), palette: this.palette, overTiles: this.#overTiles,
    };
    /** @type {ImageBitmap[]} */
    const pictures = await this.#ask({ scene });
    [this.roads, this.names].forEach((canvas, i) => {
      Object.assign(canvas, { width: pictures[i].width, height: pictures[i].height });
      Object.assign(canvas.style, { width: `${scene.width}px`, height: `${scene.height}px` });
      canvas.getContext("bitmaprenderer")?.transferFromImageBitmap(pictures[i]);
    });
    this.#painted = scene;
    this.#place();
    await pause(breath);
  }

  #place() {
    if (!this.#painted) return;
    const { x, y, scale, width, height } = this.#painted;
    const corner = this.#view.toScreen({ x: x - width / 2 / scale, y: y - height / 2 / scale });
    this.roads.style.transform = this.names.style.transform =
      `translate(${Math.round(corner.x)}px, ${Math.round(corner.y)}px) scale(${this.#view.scale / scale})`;
  }
}
