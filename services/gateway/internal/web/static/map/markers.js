// The looks of vehicles, of waiting riders and of a driver's own vehicle. Each state has its own shape or mark besides its colour.

import { fontFamily } from "./palette.js";

/** @typedef {Api.VehicleState | "waiting" | "stranded" | "own"} Look */
/** @typedef {{look: Look, heading: number, load?: number}} Marker */

const circle = "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0";
const disc = new Path2D(circle);
/** These two point north: an arrow, and a disc with an arrowhead before it. */
const dart = new Path2D("M0-1.35L1 1.1L0 .55L-1 1.1z");
const cab = new Path2D(`${circle}M0-1.8L.6-1.08Q0-1.35-.6-1.08z`);
const diamond = new Path2D("M0-1.25L1.25 0L0 1.25L-1.25 0z");

/** @type {Record<Look, {shape: Path2D, size: number, fill: import("./palette.js").Colour, edge: import("./palette.js").Colour}>} */
const looks = {
  offline: { shape: disc, size: 0.4, fill: "idle", edge: "surface" },
  silent: { shape: disc, size: 0.6, fill: "surface", edge: "trouble" },
  idle: { shape: dart, size: 0.62, fill: "idle", edge: "surface" },
  fetching: { shape: cab, size: 0.8, fill: "pickup", edge: "surface" },
  carrying: { shape: cab, size: 1, fill: "dropoff", edge: "surface" },
  working: { shape: cab, size: 0.9, fill: "task", edge: "surface" },
  own: { shape: dart, size: 1, fill: "route", edge: "surface" },
  waiting: { shape: diamond, size: 0.42, fill: "ink", edge: "surface" },
  stranded: { shape: diamond, size: 0.72, fill: "trouble", edge: "surface" },
};

/**
 * @param {CanvasRenderingContext2D} context @param {import("./palette.js").Palette} palette
 * @param {Marker} marker @param {number} x @param {number} y @param {number} radius
 */
export function drawMarker(context, palette, { look, heading, load }, x, y, radius) {
  const { shape, size, fill, edge } = looks[look];
  const scale = radius * size;
  context.save();
  context.translate(x, y);
  if (shape === dart || shape === cab) context.rotate(heading * Math.PI / 180);
  context.scale(scale, scale);
  context.fillStyle = palette[fill];
  context.strokeStyle = palette[edge];
  context.lineWidth = (radius < 5 ? 1.6 : 3) / scale;
  context.stroke(shape);
  context.fill(shape);
  context.restore();
  if (radius < 6) return;
  context.fillStyle = palette["on-colour"];
  if (look === "working") context.fillRect(x - scale / 3, y - scale / 3, scale / 1.5, scale / 1.5);
  if (look === "fetching") {
    context.beginPath();
    context.arc(x, y, scale * 0.4, 0, 2 * Math.PI);
    context.fill();
  }
  const text = look === "stranded" ? "!" : load && String(load);
  if (!text) return;
  context.font = `700 ${Math.round(scale * 1.35)}px ${fontFamily}`;
  context.fillText(text, x, y + 0.5);
}
