// How far along a leg the vehicle is. The phone works that out itself, so it needs no network.

/** Farther than so many metres from its route, the vehicle has left it. */
const offRouteMeters = 60;
/** Where a route passes twice, the first pass counts unless the second is nearer by so many metres. */
const tieMeters = 15;
const metersPerDegree = 111_195;

/** Returns metres east and north. @param {LonLat} from @param {LonLat} to */
function offset([lon, lat], [toLon, toLat]) {
  const east = ((toLon - lon + 540) % 360) - 180;
  return { x: east * metersPerDegree * Math.cos(lat * Math.PI / 180), y: (toLat - lat) * metersPerDegree };
}

/** @param {LonLat} from @param {LonLat} to */
export function metersBetween(from, to) {
  const { x, y } = offset(from, to);
  return Math.hypot(x, y);
}

/** Returns the metres of a route that lie behind a point, or nothing if the point is off it. @param {Api.Route} route @param {LonLat} point */
export function metersAlong({ geometry }, point) {
  const line = geometry.coordinates.map((vertex) => offset(point, vertex));
  /** @type {{off: number, along: number} | undefined} */
  let best;
  let passed = 0;
  for (const [i, a] of line.entries()) {
    const b = line[i + 1] ?? a;
    const length = Math.hypot(b.x - a.x, b.y - a.y);
    const share = length && Math.min(1, Math.max(0, -(a.x * (b.x - a.x) + a.y * (b.y - a.y)) / length ** 2));
    const off = Math.hypot(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y));
    const along = passed + share * length;
    const samePass = best && along - best.along < offRouteMeters;
    if (!best || off < best.off - (samePass ? 0 : tieMeters)) best = { off, along };
    passed += length;
  }
  return best && best.off <= offRouteMeters ? best.along : undefined;
}
