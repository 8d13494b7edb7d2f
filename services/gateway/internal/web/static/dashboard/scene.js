// What the dashboard draws on the map, and what a click there means.

import { count, street } from "../lib/format.js";
import { Crowd } from "../map/crowd.js";
import { apart, clamp, outline, project } from "../map/geo.js";
import { drawMarker } from "../map/markers.js";
import { inTrouble, rideStatus, vehicleStatus } from "./status.js";

/** @import { XY } from "../map/geo.js" */
/** @import { Marker } from "../map/markers.js" */
/** @import { Pen } from "../map/pen.js" */
/** @import { Desk, Kind } from "./desk.js" */
/** Something on the map that has a name, and with a kind also a panel. @typedef {{kind?: Kind, id: string, world: XY, label: string}} Target */

/** How many pixels beside a marker still count as on it. */
const reach = 14;
/** The markers of a small fleet stay large at any zoom, and those of more than a roomy one shrink. */
const smallFleet = 30;
const roomyFleet = 300;
/** While a panel points out some vehicles, the others are too small for numbers, which would vie with those of the stops. */
const backgroundRadius = 5.5;
/** So many of the riders in trouble stay this large, however far the map is zoomed out. */
const mostAlarms = 40;
const alarmRadius = 8;
/** From the bottom to the top. */
const layers = ["offline", "idle", "waiting", "fetching", "working", "carrying", "silent", "stranded"];

export class Scene {
  /** The riders who wait. @type {(Marker & XY & {ride: Api.RideRow})[]} */
  riders = [];
  /** The open tasks. @type {{task: Api.Task, rings: LonLat[][], world: XY}[]} */
  #areas = [];
  /** The last is on top. @type {(Marker & XY)[]} */
  #markers = [];
  /** @type {(Marker & XY)[]} */
  #alarms = [];
  #crowd = new Crowd();
  /** @type {XY | undefined} */
  #pointer;
  /** @type {Target | undefined} */
  #hovered;
  #desk;

  /** @param {Desk} desk */
  constructor(desk) {
    this.#desk = desk;
    const { map } = desk;
    map.drawGround = (pen) => this.#drawGround(pen);
    map.drawLive = (pen, time) => this.#drawLive(pen, time);
    map.onclick = (pixel) => this.#click(pixel);
    map.onhover = (pixel) => {
      this.#pointer = pixel;
      this.#hover();
    };
  }

  /** Takes in the fleet as it is now. */
  update() {
    const { fleet } = this.#desk;
    this.riders = fleet.waiting.map((ride) => ({ ...project(ride.pickup), look: inTrouble(rideStatus(ride)) ? "stranded" : "waiting", heading: 0, ride }));
    this.#areas = [...fleet.tasks.values()].filter((task) => !task.ended_at).map((task) => {
      const rings = outline(task.area);
      return { task, rings, world: middleOf(rings[0] ?? []) };
    });
    const markers = [...fleet.vehicles.values(), ...this.riders];
    this.#markers = layers.flatMap((layer) => markers.filter(({ look }) => look === layer));
    this.#alarms = this.riders.filter(({ look }) => look === "stranded").slice(0, mostAlarms);
    this.#hover();
  }

  /** @param {Pen} pen */
  #drawGround(pen) {
    const { directories, panel, traffic } = this.#desk;
    for (const { rings } of this.#areas) pen.area(rings, "task", false);
    directories.draw(pen);
    panel?.drawGround(pen);
    traffic.draw(pen);
  }

  /** @param {Pen} pen @param {number} time */
  #drawLive(pen, time) {
    const { fleet, panel } = this.#desk;
    let moving = false;
    for (const vehicle of fleet.vehicles.values()) moving = vehicle.advance(time) || moving;
    const chosen = (panel?.vehicles() ?? []).flatMap(([id, label]) => {
      const vehicle = fleet.placed(id);
      return vehicle ? [{ vehicle, label, pixel: pen.view.toScreen(vehicle) }] : [];
    });
    const radius = Math.min(radiusFor(fleet.vehicles.size, pen.view.zoom), chosen.length > 0 ? backgroundRadius : Infinity);
    this.#crowd.draw(pen, this.#markers, radius);
    for (const rider of radius < alarmRadius ? this.#alarms : []) {
      const { x, y } = pen.view.toScreen(rider);
      drawMarker(pen.context, pen.palette, rider, x, y, alarmRadius);
    }

    for (const { vehicle, pixel } of chosen) {
      pen.halo(pixel, 20);
      drawMarker(pen.context, pen.palette, vehicle, pixel.x, pixel.y, 11);
    }
    panel?.drawLive(pen, this.#pointer && pen.view.pointAt(this.#pointer));
    if (this.#hovered) pen.tag(pen.view.toScreen(this.#hovered.world), this.#hovered.label, 22);
    for (const { label, pixel } of chosen) if (label) pen.tag(pixel, label, 22);
    return moving;
  }

  #hover() {
    const { map, panel } = this.#desk;
    const picking = panel?.picksPoints();
    this.#hovered = this.#pointer && this.#targetAt(this.#pointer);
    if (picking && this.#hovered?.kind) this.#hovered = undefined;
    map.surface.dataset.cursor = picking ? "pick" : this.#hovered?.kind ? "point" : "";
    map.animate();
  }

  /** @param {XY} pixel */
  #click(pixel) {
    const desk = this.#desk;
    if (desk.panel?.picksPoints()) return desk.panel.pick(desk.map.view.pointAt(pixel), pixel);
    const target = this.#targetAt(pixel);
    if (target?.kind === "vehicle" && desk.panel?.takeVehicle(target.id)) return;
    if (target?.kind) desk.choose(target.kind, target.id);
    else desk.open(undefined);
  }

  /** @param {XY} pixel @returns {Target | undefined} */
  #targetAt(pixel) {
    const { directories, fleet, map, traffic } = this.#desk;
    const world = map.view.toWorld(pixel);
    let least = reach / map.view.scale;
    /** @type {Target | undefined} */
    let best;
    /** @param {XY} at */
    const nearer = (at) => {
      if (!(Math.abs(at.x - world.x) < least && apart(at, world) < least)) return false;
      least = apart(at, world);
      return true;
    };
    for (const place of directories.places) if (nearer(place)) best = { id: place.id, world: place, label: place.name };
    for (const { task, world: at } of this.#areas) if (nearer(at)) best = { kind: "task", id: task.id, world: at, label: task.title || "Task" };
    for (const { report, point } of traffic.barriers) {
      if (nearer(project(point))) best = { kind: "closure", id: "", world: project(point), label: `${street(report.street)} is closed` };
    }
    for (const rider of this.riders) {
      if (nearer(rider)) best = { kind: "ride", id: rider.ride.id, world: rider, label: `${rideStatus(rider.ride).text} · ${street(rider.ride.from)}` };
    }
    for (const vehicle of fleet.vehicles.values()) {
      if (!nearer(vehicle)) continue;
      const doing = vehicle.load > 0 && !vehicle.trouble ? `${count(vehicle.load, "seat")} taken` : vehicleStatus(vehicle).text;
      best = { kind: "vehicle", id: vehicle.id, world: vehicle, label: `${vehicle.name} · ${doing}` };
    }
    return best;
  }
}

/** @param {number} vehicles @param {number} zoom */
function radiusFor(vehicles, zoom) {
  const crowding = Math.max(0, Math.log2(vehicles / roomyFleet));
  return clamp(2 * zoom - 20 - 0.9 * crowding, vehicles <= smallFleet ? 7 : 2.5, 10);
}

/** @param {LonLat[]} ring */
function middleOf(ring) {
  /** @param {number} axis */
  const mean = (axis) => ring.reduce((sum, point) => sum + point[axis], 0) / ring.length;
  return project([mean(0), mean(1)]);
}
