// The part of the world that a map shows.

import { clamp, project, unproject, worldMeters } from "./geo.js";

/** @import { XY } from "./geo.js" */
/** @typedef {{x: number, y: number, zoom: number}} Camera */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

const maxZoom = 19;

/** @param {XY[]} points @returns {Box} */
export function boxAround(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export class View {
  /** The middle, in the world. */
  x = 0.5;
  y = 0.5;
  /** Pixels for one unit of the world. */
  scale = 256;
  width = 1;
  height = 1;
  /** Where the middle may be. @type {Box} */
  limits = { left: 0, top: 0, right: 1, bottom: 1 };

  get zoom() { return Math.log2(this.scale / 256); }

  get metersPerPixel() { return worldMeters(this.y) / this.scale; }

  /** @returns {Box} */
  get box() {
    const [dx, dy] = [this.width / 2 / this.scale, this.height / 2 / this.scale];
    return { left: this.x - dx, top: this.y - dy, right: this.x + dx, bottom: this.y + dy };
  }

  /** The box as a bbox of the API. It is rounded outward to a grid, so that small moves need no other, and the browser can keep it. */
  get gridBox() {
    const cell = 2 ** -Math.floor(this.zoom - 1);
    const { left, top, right, bottom } = this.box;
    /** @param {number} world @param {number} outward */
    const round = (world, outward) => Math.round(world / cell + outward) * cell;
    const corners = [{ x: round(left, -0.75), y: round(bottom, 0.75) }, { x: round(right, 0.75), y: round(top, -0.75) }];
    return corners.flatMap(unproject).map((degrees) => degrees.toFixed(5)).join();
  }

  /** @param {Camera} camera */
  set({ x, y, zoom }) {
    const { left, top, right, bottom } = this.limits;
    this.x = clamp(x, left, right);
    this.y = clamp(y, top, bottom);
    this.scale = 256 * 2 ** this.#allowed(zoom);
  }

  /** @param {number} zoom */
  #allowed(zoom) {
    const { left, top, right, bottom } = this.limits;
    return clamp(zoom, clamp(-Math.log2(Math.max(right - left, bottom - top)), 1, 15), maxZoom);
  }

  /** @param {XY} world @returns {XY} */
  toScreen({ x, y }) {
    return { x: (x - this.x) * this.scale + this.width / 2, y: (y - this.y) * this.scale + this.height / 2 };
  }

  /** @param {XY} screen @returns {XY} */
  toWorld({ x, y }) {
    return { x: this.x + (x - this.width / 2) / this.scale, y: this.y + (y - this.height / 2) / this.scale };
  }

  /** @param {LonLat} point */
  locate(point) { return this.toScreen(project(point)); }

  /** @param {XY} screen */
  pointAt(screen) { return unproject(this.toWorld(screen)); }

  /** Returns the camera that zooms by some levels, and keeps a pixel where it is. @param {number} levels @param {XY} pixel @returns {Camera} */
  zoomed(levels, pixel = { x: this.width / 2, y: this.height / 2 }) {
    const zoom = this.#allowed(this.zoom + levels);
    const [fixed, shrink] = [this.toWorld(pixel), 2 ** (this.zoom - zoom)];
    return { x: fixed.x + (this.x - fixed.x) * shrink, y: fixed.y + (this.y - fixed.y) * shrink, zoom };
  }

  /** Returns the camera that shows a box inside margins, in pixels. @param {Box} box @param {Box} margins @param {number} closest @returns {Camera} */
  fitted(box, margins, closest) {
    const across = Math.max(40, this.width - margins.left - margins.right) / (box.right - box.left);
    const down = Math.max(40, this.height - margins.top - margins.bottom) / (box.bottom - box.top);
    const zoom = this.#allowed(Math.min(Math.log2(Math.min(across, down) / 256), closest));
    const scale = 256 * 2 ** zoom;
    return {
      x: (box.left + box.right + (margins.right - margins.left) / scale) / 2,
      y: (box.top + box.bottom + (margins.bottom - margins.top) / scale) / 2,
      zoom,
    };
  }
}
