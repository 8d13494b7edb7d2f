// Draws routes, areas, pins and tags on one layer of a map.

import { h } from "../lib/dom.js";
import { clamp } from "./geo.js";
import { fontFamily } from "./palette.js";

/** @import { XY } from "./geo.js" */
/** @import { Colour, Palette } from "./palette.js" */
/** @import { Box, View } from "./view.js" */

const pinHead = new Path2D("M0 0C-3-5-11-10-11-19a11 11 0 0 1 22 0C11-10 3-5 0 0z");
/** How many pixels above its point the middle of a pin's head is. */
export const pinHeight = 19;

export class Pen {
  canvas = h("canvas");
  context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  /** Of the device's pixels to the page's. */
  ratio = 1;
  /** Where pins and tags are. @type {Box[]} */
  #taken = [];

  /** @param {View} view @param {Palette} palette */
  constructor(view, palette) {
    this.view = view;
    this.palette = palette;
  }

  clear() {
    const { canvas, context, view } = this;
    this.ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [Math.round(view.width * this.ratio), Math.round(view.height * this.ratio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    context.scale(this.ratio, this.ratio);
    Object.assign(context, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle" });
    this.#taken = [];
    return this;
  }

  /** @param {XY} pixel */
  sees({ x, y }) { return x > -30 && y > -30 && x < this.view.width + 30 && y < this.view.height + 30; }

  /** @param {LonLat[][]} lines @param {Colour} colour */
  route(lines, colour) {
    const width = clamp(this.view.zoom - 10.5, 3, 6);
    this.#trace(lines);
    this.#stroke("surface", width + 3);
    this.#stroke(colour, width);
  }

  /** Draws lines as a row of dots. @param {LonLat[][]} lines @param {Colour} colour */
  trail(lines, colour) {
    this.#trace(lines);
    this.#stroke(colour, 3, [1, 5]);
  }

  /** Draws lines as striped tape, which needs no colour to be told from a route. @param {LonLat[][]} lines @param {Colour} colour */
  tape(lines, colour) {
    this.#trace(lines);
    this.#stroke(colour, 7);
    this.context.lineCap = "butt";
    this.#stroke("surface", 3.5, [4, 5]);
    this.context.lineCap = "round";
  }

  /** @param {LonLat[][]} rings @param {Colour} colour @param {boolean} strong */
  area(rings, colour, strong) {
    const { context } = this;
    this.#trace(rings, true);
    Object.assign(context, { fillStyle: this.palette[colour], globalAlpha: strong ? 0.2 : 0.1 });
    context.fill("evenodd");
    context.globalAlpha = 1;
    this.#stroke(colour, strong ? 2.5 : 1.2, strong ? [] : [4, 4]);
  }

  /** @param {LonLat} point @param {Colour} colour @param {number} radius */
  dot(point, colour, radius) {
    const pixel = this.view.locate(point);
    if (!this.sees(pixel)) return;
    this.context.beginPath();
    this.context.arc(pixel.x, pixel.y, radius, 0, 2 * Math.PI);
    this.#stroke("surface", 3);
    this.context.fillStyle = this.palette[colour];
    this.context.fill();
  }

  /** Draws a small square at each of many points. @param {XY[]} points in the world @param {Colour} colour */
  squares(points, colour) {
    const pixels = points.map((point) => this.view.toScreen(point)).filter((pixel) => this.sees(pixel));
    const side = pixels.length > 1500 ? 3 : pixels.length > 300 ? 6 : 9;
    for (const [fill, size] of /** @type {[Colour, number][]} */ ([["surface", side + 2], [colour, side]])) {
      this.context.fillStyle = this.palette[fill];
      for (const { x, y } of pixels) this.context.fillRect(Math.round(x - size / 2), Math.round(y - size / 2), size, size);
    }
  }

  /** Rings a marker, to make it stand out. @param {XY} pixel @param {number} radius */
  halo({ x, y }, radius) {
    const { context } = this;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: this.palette.route, globalAlpha: 0.18 });
    context.fill();
    context.globalAlpha = 1;
    this.#stroke("route", 1.5);
  }

  /** Draws the sign for no entry. @param {LonLat} point */
  barrier(point) {
    const { x, y } = this.view.locate(point);
    this.dot(point, "trouble", 8);
    this.context.fillStyle = this.palette["on-colour"];
    this.context.fillRect(x - 5, y - 1.5, 10, 3);
  }

  /** @param {LonLat} point @param {Colour} colour @param {string} text is one or two characters. */
  pin(point, colour, text) {
    const { context, palette } = this;
    const { x, y } = this.view.locate(point);
    this.#taken.push({ left: x - 11, top: y - pinHeight - 11, right: x + 11, bottom: y });
    context.save();
    context.translate(x, y);
    Object.assign(context, { fillStyle: palette[colour], strokeStyle: palette.surface, lineWidth: 3.5, font: `700 12px ${fontFamily}` });
    context.stroke(pinHead);
    context.fill(pinHead);
    context.fillStyle = palette[colour === "pickup" ? "on-pickup" : "on-colour"];
    context.fillText(text, 0, 0.5 - pinHeight);
    context.restore();
  }

  /** Writes above a pixel, or else below it, where there is room. @param {XY} pixel @param {string} text @param {number} lift in pixels */
  tag(pixel, text, lift = 16) {
    const { context, palette } = this;
    const short = text.length > 40 ? `${text.slice(0, 39)}…` : text;
    context.font = `600 12px ${fontFamily}`;
    const width = context.measureText(short).width + 14;
    const left = clamp(pixel.x - width / 2, 2, this.view.width - width - 2);
    const top = [pixel.y - lift - 21, pixel.y + 22].find((y) =>
      !this.#taken.some((b) => b.left < left + width && left < b.right && b.top < y + 21 && y < b.bottom));
    if (!this.sees(pixel) || top === undefined) return;
    this.#taken.push({ left, top, right: left + width, bottom: top + 21 });
    context.beginPath();
    context.roundRect(left, top, width, 21, 6);
    context.fillStyle = palette.ink;
    context.fill();
    context.fillStyle = palette.surface;
    context.fillText(short, left + width / 2, top + 11);
  }

  /** @param {LonLat[][]} lines */
  #trace(lines, closed = false) {
    this.context.beginPath();
    for (const line of lines) {
      line.forEach((point, i) => {
        const { x, y } = this.view.locate(point);
        if (i === 0) this.context.moveTo(x, y);
        else this.context.lineTo(x, y);
      });
      if (closed) this.context.closePath();
    }
  }

  /** @param {Colour} colour @param {number} width @param {number[]} dashes */
  #stroke(colour, width, dashes = []) {
    Object.assign(this.context, { strokeStyle: this.palette[colour], lineWidth: width });
    this.context.setLineDash(dashes);
    this.context.stroke();
    this.context.setLineDash([]);
  }
}
