// The worker that keeps the roads and paints them, so that the page never waits for that.

import { project } from "./geo.js";
import { paintLabels } from "./labels.js";
import { paintRoads } from "./roads.js";
import { boxAround } from "./view.js";

/** @import { XY } from "./geo.js" */
/** @import { Box } from "./view.js" */

/**
 * @typedef {object} Scene
 * @property {number} x
 * @property {number} y
 * @property {number} scale
 * @property {number} zoom
 * @property {number} metersPerPixel
 * @property {number} width
 * @property {number} height
 * @property {number} ratio of the device's pixels to the page's
 * @property {import("./palette.js").Palette} palette
 * @property {boolean} overTiles
 */
/** @typedef {{scene: Scene} | {role: "whole" | "detail", json: string}} Order */
/** @typedef {{name: string, rank: number, oneWay: boolean, points: XY[]}} Road */

/** @type {Record<"whole" | "detail", (Road & {box: Box, key: string})[]>} */
const sheets = { whole: [], detail: [] };

addEventListener("message", (/** @type {MessageEvent<Order>} */ { data: order, ports: [reply] }) => {
  if ("scene" in order) {
    const pictures = paint(order.scene);
    reply.postMessage(pictures, pictures);
    return;
  }
  /** @type {Api.RoadSheet} */
  const { roads, ...rest } = JSON.parse(order.json);
  const known = new Set(order.role === "detail" ? sheets.whole.map((road) => road.key) : []);
  sheets.detail = [];
  sheets[order.role] = roads.map(decode).filter((road) => !known.has(road.key));
  reply.postMessage(rest);
});

/** @param {Api.Road} road */
function decode({ name = "", rank, one_way: oneWay = false, line }) {
  const points = [];
  for (let i = 0, lon = 0, lat = 0; i < line.length; i += 2) {
    points.push(project([(lon += line[i]) / 1e6, (lat += line[i + 1]) / 1e6]));
  }
  return { name, rank, oneWay, points, box: boxAround(points), key: line.slice(0, 4).join() };
}

/** Returns a picture of the roads, and one of their names. @param {Scene} scene */
function paint(scene) {
  const { scale, width, height, ratio } = scene;
  const [left, top] = [scene.x - width / 2 / scale, scene.y - height / 2 / scale];
  const [right, bottom] = [left + width / scale, top + height / scale];
  const visible = [...sheets.whole, ...sheets.detail]
    .filter(({ box }) => box.right >= left && box.left <= right && box.bottom >= top && box.top <= bottom)
    .map((road) => ({ ...road, points: road.points.map(({ x, y }) => ({ x: (x - left) * scale, y: (y - top) * scale })) }));
  return [paintRoads, paintLabels].map((paintLayer) => {
    const canvas = new OffscreenCanvas(Math.round(width * ratio), Math.round(height * ratio));
    const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(ratio, ratio);
    context.lineCap = context.lineJoin = "round";
    paintLayer(context, scene, visible);
    return canvas.transferToImageBitmap();
  });
}
