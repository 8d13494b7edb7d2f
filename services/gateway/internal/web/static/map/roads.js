// Paints roads, wider the more they matter and the closer they are seen.

import { clamp } from "./geo.js";

/** @import { Road, Scene } from "./painter.js" */

/** For each rank: the width in metres, the least width in pixels, and the zoom from which it is shown. */
const ranks = [
  { meters: 20, least: 1.8, from: 0 },
  { meters: 18, least: 1.2, from: 0 },
  { meters: 11, least: 0.7, from: 0 },
  { meters: 5, least: 0.5, from: 13.5 },
];
/** The width of the band along each street that stands for its buildings, and its least in pixels. */
const townMeters = 170;
const leastTown = 6;
/** With more metres to a pixel, roads are only dark lines. */
const farMeters = 7.5;
/** A side street that is narrower, in pixels, has no outline. */
const casedFrom = 4;
/** Many short paths are quicker to stroke than one long one. */
const roadsPerPath = 16;

/** Close up, roads grow more slowly than the map. @param {number} rank @param {Scene} scene */
export function widthOf(rank, { metersPerPixel }) {
  const pixels = ranks[rank].meters / metersPerPixel;
  return clamp(pixels > 6 ? 6 * (pixels / 6) ** 0.72 : pixels, ranks[rank].least, 44);
}

/** @param {OffscreenCanvasRenderingContext2D} context @param {Scene} scene @param {Road[]} roads in pixels */
export function paintRoads(context, scene, roads) {
  const { palette } = scene;
  const far = scene.metersPerPixel > farMeters;
  const layers = ranks.map(({ from }, rank) => ({
    rank, width: widthOf(rank, scene), roads: scene.zoom >= from ? roads.filter((road) => road.rank === rank) : [],
  })).reverse();
  if (scene.overTiles) context.globalAlpha = 0.6;
  else stroke(context, roads.filter((road) => road.rank > 0), palette.town, Math.max(leastTown, townMeters / scene.metersPerPixel));
  for (const { rank, width, roads } of layers) {
    if (far || (rank > 1 && width < casedFrom)) continue;
    stroke(context, roads, rank <= 1 && width >= casedFrom ? palette["main-casing"] : palette.casing, width + 1.5);
  }
  for (const { rank, width, roads } of layers) {
    const [fill, thin] = rank <= 1 ? [palette["main-road"], palette["main-casing"]] : [palette.street, palette.casing];
    stroke(context, roads, far ? thin : fill, far ? 0.8 * width : width);
  }
  context.globalAlpha = 1;
}

/** @param {OffscreenCanvasRenderingContext2D} context @param {Pick<Road, "points">[]} roads @param {string} colour @param {number} width */
export function stroke(context, roads, colour, width) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  for (let first = 0; first < roads.length; first += roadsPerPath) {
    context.beginPath();
    for (const { points } of roads.slice(first, first + roadsPerPath)) {
      context.moveTo(points[0].x, points[0].y);
      for (let i = 1; i < points.length; i++) context.lineTo(points[i].x, points[i].y);
    }
    context.stroke();
  }
}
