// Web Mercator, in which the world is a square from 0 to 1, with north at the top.

/** @typedef {{x: number, y: number}} XY */

const radians = Math.PI / 180;
const equatorMeters = 40_075_017;

/** @param {LonLat} point @returns {XY} */
export function project([lon, lat]) {
  return { x: lon / 360 + 0.5, y: 0.5 - Math.atanh(Math.sin(Math.max(-85, Math.min(85, lat)) * radians)) / (2 * Math.PI) };
}

/** @param {XY} world @returns {LonLat} */
export const unproject = ({ x, y }) => [(x - 0.5) * 360, Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / radians];

/** Returns how many metres one unit of the world is, at a y. @param {number} y */
export const worldMeters = (y) => equatorMeters / Math.cosh((0.5 - y) * 2 * Math.PI);

/** @param {XY} a @param {XY} b */
export const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @param {LonLat} a @param {LonLat} b */
export const metersBetween = (a, b) => apart(project(a), project(b)) * worldMeters(project(a).y);

/** Returns the middle of a line's middle part. @param {LonLat[]} line @returns {LonLat} */
export function pointHalfway(line) {
  const [a, b] = [line[Math.floor((line.length - 1) / 2)], line[Math.ceil((line.length - 1) / 2)]];
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** Returns the rings of any GeoJSON that holds polygons. @param {any} shape @returns {LonLat[][]} */
export function ringsOf(shape) {
  if (!shape || typeof shape !== "object") return [];
  if (!Array.isArray(shape)) return ringsOf(shape.coordinates ?? shape.geometry ?? shape.features);
  return typeof shape[0]?.[0] === "number" ? [shape] : shape.flatMap(ringsOf);
}

/** Returns the outline of an area. @param {Api.Area} area @returns {LonLat[][]} */
export function outline({ center, radius_meters: meters = 0, polygon }) {
  if (center?.lon === undefined) return ringsOf(polygon);
  const { x, y } = project([center.lon, center.lat]);
  const radius = meters / worldMeters(y);
  return [Array.from({ length: 48 }, (_, i) => unproject({ x: x + radius * Math.cos(i * Math.PI / 24), y: y + radius * Math.sin(i * Math.PI / 24) }))];
}
