// The plans that run through some streets, followed as they change.

import { call, path } from "../../lib/api.js";
import { pointsOf } from "../../lib/legs.js";
import { apart, project } from "../../map/geo.js";

/** How many of the nearest vehicles with stops are looked at, and how many of their plans are shown. */
const lookedAt = 40;
const mostShown = 6;

/** @param {string} vehicle @returns {Promise<LonLat[]>} */
const wayOf = async (vehicle) => pointsOf((await call("GET", path`/v1/vehicles/${vehicle}/itinerary`)).legs);

/** Routes and streets have the same points, to this many decimals. @param {LonLat} point */
const keyOf = (point) => point.map((degrees) => degrees.toFixed(6)).join();

export class Plans {
  /** @type {{vehicle: string, way: LonLat[]}[]} */
  shown = [];

  /** Finds the plans that drive along one of the lines. @param {import("../fleet.js").Fleet} fleet @param {LonLat[][]} lines */
  async find(fleet, lines) {
    const steps = new Set(lines.flatMap((line) => line.slice(1).flatMap((to, i) => [keyOf(line[i]) + keyOf(to), keyOf(to) + keyOf(line[i])])));
    const near = lines.length > 0 ? nearestBusy(fleet, lines[0][0]) : [];
    const plans = await Promise.all(near.map(async (vehicle) => ({ vehicle, way: await wayOf(vehicle) })));
    this.shown = plans.filter(({ way }) => way.some((to, i) => i > 0 && steps.has(keyOf(way[i - 1]) + keyOf(to)))).slice(0, mostShown);
  }

  /** Fetches the same vehicles' plans again. */
  async follow() {
    await Promise.all(this.shown.map(async (plan) => { plan.way = await wayOf(plan.vehicle); }));
  }
}

/** @param {import("../fleet.js").Fleet} fleet @param {LonLat} point */
function nearestBusy(fleet, point) {
  const world = project(point);
  return [...fleet.vehicles.values()]
    .filter(({ placed, look }) => placed && (look === "carrying" || look === "fetching" || look === "working"))
    .sort((a, b) => apart(a, world) - apart(b, world))
    .slice(0, lookedAt).map(({ id }) => id);
}
