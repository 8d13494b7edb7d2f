// The worker that keeps the roads and paints them, so that the page never waits for that.

import { project } from "./geo.js";
import { paintLabels } from "./labels.js";
import { paintRoads } from "./roads.js";
import { paintSpeeds } from "./speeds.js";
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
/** @typedef {{scene: Scene} | {role: "whole" | "detail", json: string} | {speeds: string | undefined}} Order */
/** @typedef {{pace: Api.PacedRun["pace"], rank: number, side: number, points: XY[]}} Run */
/** @typedef {{name: string, rank: number, oneWay: boolean, points: XY[]}} Road */

/** @type {Record<"whole" | "detail", (Road & {box: Box, key: string})[]>} */
const sheets = { whole: [], detail: [] };
const noSpeeds = '{"runs": [], "complete": true}';
/** Its text tells whether the next sheet needs painting. @type {{json: string, runs: (Run & {box: Box})[], complete: boolean}} */
let speeds = { json: noSpeeds, runs: [], complete: true };

addEventListener("message", (/** @type {MessageEvent<Order>} */ { data: order, ports: [reply] }) => {
  if ("scene" in order) {
    const pictures = paint(order.scene);
    reply.postMessage(pictures, pictures);
    return;
  }
  if ("speeds" in order) {
    reply.postMessage(takeSpeeds(order.speeds));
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
  return { name, rank, oneWay, ...decodeLine(line), key: line.slice(0, 4).join() };
}

/** @param {number[]} line */
function decodeLine(line) {
  const points = [];
  for (let i = 0, lon = 0, lat = 0; i < line.length; i += 2) {
    points.push(project([(lon += line[i]) / 1e6, (lat += line[i + 1]) / 1e6]));
  }
  return { points, box: boxAround(points) };
}

/** @param {string} json */
function takeSpeeds(json = noSpeeds) {
  const changed = json !== speeds.json;
  if (changed) {
    /** @type {Api.SpeedSheet} */
    const { runs, complete } = JSON.parse(json);
    speeds = { json, complete, runs: runs.map(({ pace, rank, side = 0, line }) => ({ pace, rank, side, ...decodeLine(line) })) };
  }
  return { changed, runs: speeds.runs.length, complete: speeds.complete };
}

/** Returns a picture of the roads, and one of their names. @param {Scene} scene */
function paint(scene) {
  const { scale, width, height, ratio } = scene;
  const [left, top] = [scene.x - width / 2 / scale, scene.y - height / 2 / scale];
  const [right, bottom] = [left + width / scale, top + height / scale];
  /** Returns those in view, in pixels. @template {{box: Box, points: XY[]}} Line @param {Line[]} lines */
  const inView = (lines) => lines
    .filter(({ box }) => box.right >= left && box.left <= right && box.bottom >= top && box.top <= bottom)
    .map((line) => ({ ...line, points: line.points.map(({ x, y }) => ({ x: (x - left) * scale, y: (y - top) * scale })) }));
  const visible = inView([...sheets.whole, ...sheets.detail]);
  /** @type {typeof paintRoads} */
  const paintGround = (context) => {
    paintRoads(context, scene, visible);
    paintSpeeds(context, scene, inView(speeds.runs));
  };
  return [paintGround, paintLabels].map((paintLayer) => {
    const canvas = new OffscreenCanvas(Math.round(width * ratio), Math.round(height * ratio));
    const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(ratio, ratio);
    context.lineCap = context.lineJoin = "round";
    paintLayer(context, scene, visible);
    return canvas.transferToImageBitmap();
  });
}
