// Draws thousands of markers in a frame, by copying their pixels. A canvas takes far longer over as many shapes.

import { drawMarker } from "./markers.js";

/** @import { Marker } from "./markers.js" */
/** @import { Pen } from "./pen.js" */
/** A marker's visible pixels, and where each lies from its middle. @typedef {{offsets: Int32Array, pixels: Uint32Array}} Stamp */

const headings = 32;
const mostLoad = 9;

export class Crowd {
  #image = new ImageData(1, 1);
  #pixels = new Uint32Array(1);
  #scratch = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d", { willReadFrequently: true }));
  /** By radius and look, and then by load and heading. @type {Map<number, Partial<Record<string, Stamp[]>>>} */
  #stamps = new Map();
  /** @type {Pen["palette"] | undefined} */
  #palette;

  /**
   * Replaces all that is on the pen's layer.
   * @param {Pen} pen @param {(Marker & import("./geo.js").XY)[]} markers in the world @param {number} radius
   */
  draw(pen, markers, radius) {
    const { width, height } = pen.canvas;
    this.#prepare(pen);
    const size = Math.round(radius * 2) / 2;
    const stamps = this.#stamps.get(size) ?? {};
    this.#stamps.set(size, stamps);
    const [reach, scale, target] = [reachOf(size, pen), pen.view.scale * pen.ratio, this.#pixels];
    const { left, top } = pen.view.box;
    for (const marker of markers) {
      const x = Math.round((marker.x - left) * scale);
      const y = Math.round((marker.y - top) * scale);
      if (!(x >= reach && y >= reach && x < width - reach && y < height - reach)) continue;
      const turn = Math.round(marker.heading * headings / 360) & (headings - 1);
      const load = size < 6 ? 0 : Math.min(marker.load ?? 0, mostLoad);
      const { offsets, pixels } = (stamps[marker.look] ??= [])[load * headings + turn] ??=
        this.#cut(pen, { look: marker.look, heading: turn * 360 / headings, load }, size);
      for (let i = 0, middle = y * width + x; i < offsets.length; i++) {
        if (pixels[i] >>> 31 || target[middle + offsets[i]] === 0) target[middle + offsets[i]] = pixels[i]; // a faint edge covers nothing
      }
    }
    pen.context.putImageData(this.#image, 0, 0);
  }

  /** @param {Pen} pen */
  #prepare({ canvas: { width, height }, palette }) {
    if (this.#image.width !== width || this.#image.height !== height || this.#palette !== palette) {
      this.#image = new ImageData(width, height);
      this.#pixels = new Uint32Array(this.#image.data.buffer);
      this.#palette = palette;
      this.#stamps.clear();
    }
    this.#pixels.fill(0);
  }

  /** @param {Pen} pen @param {Marker} marker @param {number} radius @returns {Stamp} */
  #cut(pen, marker, radius) {
    const [context, reach] = [this.#scratch, reachOf(radius, pen)];
    const side = 2 * reach;
    context.resetTransform();
    context.clearRect(0, 0, side, side);
    context.setTransform(pen.ratio, 0, 0, pen.ratio, reach, reach);
    Object.assign(context, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
    drawMarker(context, pen.palette, marker, 0, 0, radius);
    const square = new Uint32Array(context.getImageData(0, 0, side, side).data.buffer);
    const visible = [...square.keys()].filter((i) => square[i] >>> 24 > 24);
    return {
      offsets: Int32Array.from(visible, (i) => (Math.floor(i / side) - reach) * pen.canvas.width + (i % side) - reach),
      pixels: Uint32Array.from(visible, (i) => square[i]),
    };
  }
}

/** Returns how many of the device's pixels a marker reaches from its middle. @param {number} radius @param {Pen} pen */
const reachOf = (radius, pen) => Math.ceil((1.8 * radius + 2) * pen.ratio);
