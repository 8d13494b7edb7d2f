// Paints the roads that are slower or faster than they might be, each direction on its own side.

import { stroke, widthOf } from "./roads.js";

/** @import { XY } from "./geo.js" */
/** @import { Run, Scene } from "./painter.js" */

/** From the bottom to the top, each with its least width in pixels, so that they differ by more than colour. */
const paces = /** @type {const} */ ([["faster", 1], ["slower", 1], ["slow", 1.6], ["jammed", 2.4]]);
const ranks = [3, 2, 1, 0];

/** @param {OffscreenCanvasRenderingContext2D} context @param {Scene} scene @param {Run[]} runs in pixels */
export function paintSpeeds(context, scene, runs) {
  for (const [pace, least] of paces) {
    for (const rank of ranks) {
      const road = widthOf(rank, scene);
      const lines = runs.filter((run) => run.pace === pace && run.rank === rank).map(({ points, side }) => ({ points: shift(points, side * road / 4) }));
      stroke(context, lines, scene.palette[pace], Math.max(least, road * (0.2 + least / 10)));
    }
  }
}

/** Returns a line moved to its right. @param {XY[]} points @param {number} pixels */
function shift(points, pixels) {
  return points.map(({ x, y }, i) => {
    const [before, after] = [points[i - 1] ?? points[i], points[i + 1] ?? points[i]];
    const [dx, dy] = [after.x - before.x, after.y - before.y];
    const step = pixels / (Math.hypot(dx, dy) || 1);
    return { x: x - dy * step, y: y + dx * step };
  });
}
