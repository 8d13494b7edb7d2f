// Paints street names along their roads, and arrows on one-way streets, so that none touches another.

import { apart } from "./geo.js";
import { fontFamily } from "./palette.js";
import { widthOf } from "./roads.js";

/** @import { XY } from "./geo.js" */
/** @import { Road, Scene } from "./painter.js" */

/** The zoom from which each rank has names. */
const namedFrom = [10.5, 11.5, 14.8, 16];
/** All in pixels: between tries along a road, between two of the same name, and how far a road may leave its name. */
const stride = 24;
const repeat = 380;
const sag = 2.5;
const cell = 12;

/** A road measured along its length. */
class Track {
  /** @param {XY[]} points */
  constructor(points) {
    let length = 0;
    this.points = points;
    this.marks = points.map((point, i) => (length += i > 0 ? apart(points[i - 1], point) : 0));
    this.length = length;
  }

  /** @param {number} along */
  at(along) {
    const i = Math.max(1, this.marks.findIndex((mark) => mark >= along));
    const [a, b] = [this.points[i - 1], this.points[i]];
    const share = (along - this.marks[i - 1]) / (this.marks[i] - this.marks[i - 1] || 1);
    return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
  }

  /** Returns the ends of the part around a point, if it is nearly straight. @param {number} along @param {number} size */
  chord(along, size) {
    const [from, to] = [this.at(along - size / 2), this.at(along + size / 2)];
    const straight = apart(from, to) > size - 2 && apart(this.at(along), { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }) < sag;
    return straight ? { from, to } : undefined;
  }
}

/** The cells of a picture that are written on. */
class Occupancy {
  /** @type {Set<number>} */
  #taken = new Set();

  /** Takes the room around a line, unless some is taken. @param {{from: XY, to: XY}} line @param {number} clearance in cells */
  claim({ from, to }, clearance) {
    const steps = Math.ceil(2 * apart(from, to) / cell);
    const cells = Array.from({ length: steps + 1 }, (_, i) =>
      Math.floor((from.x + (to.x - from.x) * i / steps) / cell) * 4096 + Math.floor((from.y + (to.y - from.y) * i / steps) / cell));
    if (cells.some((key) => this.#taken.has(key))) return false;
    for (const key of cells) {
      for (let dx = -clearance; dx <= clearance; dx++) for (let dy = -clearance; dy <= clearance; dy++) this.#taken.add(key + dx * 4096 + dy);
    }
    return true;
  }
}

/** @param {OffscreenCanvasRenderingContext2D} context @param {Scene} scene @param {Road[]} roads in pixels, the most important first */
export function paintLabels(context, scene, roads) {
  const room = new Occupancy();
  /** @type {Map<string, XY[]>} */
  const written = new Map();
  /** @param {XY} point */
  const inside = ({ x, y }) => x > 0 && y > 0 && x < scene.width && y < scene.height;
  Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: 3, strokeStyle: scene.palette.town, fillStyle: scene.palette.label });

  for (const { name, rank, points } of roads) {
    const track = name && !scene.overTiles && scene.zoom >= namedFrom[rank] && new Track(points);
    if (!track || track.length < 5 * name.length) continue;
    context.font = `${rank <= 1 ? 600 : 400} ${scene.zoom >= 16.5 ? 12.5 : 11}px ${fontFamily}`;
    const size = context.measureText(name).width + 8;
    const others = written.get(name) ?? [];
    written.set(name, others);
    for (const along of fromTheMiddle(track.length, size)) {
      const middle = track.at(along);
      const chord = inside(middle) && others.every((other) => apart(other, middle) > repeat) && track.chord(along, size);
      if (!chord || !room.claim(chord, scene.zoom >= 16 ? 1 : 2)) continue;
      others.push(middle);
      const [left, right] = chord.from.x <= chord.to.x + size / 6 ? [chord.from, chord.to] : [chord.to, chord.from];
      turned(context, left, right, () => {
        context.globalAlpha = 0.7; // a route that runs under the name still shows
        context.strokeText(name, 0, 0.5);
        context.globalAlpha = 1;
        context.fillText(name, 0, 0.5);
      });
    }
  }

  Object.assign(context, { lineWidth: 1.2, strokeStyle: scene.palette.arrow });
  const arrow = new Path2D("M-5 0H5M2-2.5L5 0L2 2.5");
  for (const { points } of roads.filter((road) => road.oneWay && widthOf(road.rank, scene) >= 6)) {
    const track = new Track(points);
    for (let along = 40; along < track.length - 20; along += 150) {
      const chord = inside(track.at(along)) && track.chord(along, 12);
      if (chord && room.claim(chord, 1)) turned(context, chord.from, chord.to, () => context.stroke(arrow));
    }
  }
}

/** Yields the points along a length at which something of a size fits. They stay put as the map pans. @param {number} length @param {number} size */
function* fromTheMiddle(length, size) {
  for (let offset = 0; offset <= (length - size) / 2; offset += stride) {
    yield length / 2 + offset;
    yield length / 2 - offset;
  }
}

/** Draws with the origin between two points, and the x axis through them. @param {OffscreenCanvasRenderingContext2D} context @param {XY} from @param {XY} to @param {() => void} draw */
function turned(context, from, to, draw) {
  context.save();
  context.translate((from.x + to.x) / 2, (from.y + to.y) / 2);
  context.rotate(Math.atan2(to.y - from.y, to.x - from.x));
  draw();
  context.restore();
}
