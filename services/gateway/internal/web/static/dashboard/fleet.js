// The vehicles, rides and tasks, as the frames of the fleet's stream have built them up.

import { now } from "../lib/clock.js";
import { project, unproject } from "../map/geo.js";
import { Glider } from "../map/glide.js";

/** How many of the rides, and of the tasks, that have ended are kept. */
const keptEnded = 300;
const micro = 1e6;

/** A vehicle, which is also its marker on the map. */
export class Vehicle extends Glider {
  /** @type {Api.VehicleState} */
  look = "offline";
  seats = 0;
  load = 0;
  /** Its label, or else its id. */
  name = "";
  plate = "";
  driver = "";
  /** @type {Api.Trouble | undefined} */
  trouble;
  /** Its last fix, in millionths of a degree. */
  lon = 0;
  lat = 0;

  /** @param {string} id */
  constructor(id) {
    super();
    this.id = id;
  }

  /** Where it is shown. */
  get point() { return unproject(this); }

  /** @returns {Api.Place} */
  get fix() { return { lon: this.lon / micro, lat: this.lat / micro, heading: (Math.round(this.heading) % 360 + 360) % 360 }; }
}

export class Fleet {
  /** Whether a first frame has come. */
  known = false;
  /** @type {Map<string, Vehicle>} */
  vehicles = new Map();
  /** @type {Map<string, Api.RideRow>} */
  rides = new Map();
  /** @type {Map<string, Api.Task>} */
  tasks = new Map();
  /** @type {Vehicle[]} */
  #numbered = [];

  /** @param {Api.Frame} frame @param {boolean} first says that it holds everything, so that all else is gone. */
  take({ vehicles = [], moves = [], rides = [], tasks = [] }, first) {
    if (first) this.#forget();
    for (const { number, id, state, seats, taken, label = id, plate = "", driver_name: driver = "", trouble, removed } of vehicles) {
      const vehicle = (this.#numbered[number] ??= new Vehicle(id));
      Object.assign(vehicle, { look: state, seats, load: taken, name: label, plate, driver, trouble });
      if (removed) this.vehicles.delete(id);
      else this.vehicles.set(id, vehicle);
    }
    for (let i = 0, time = performance.now(); i < moves.length; i += 4) {
      const vehicle = this.#numbered[moves[i]];
      vehicle.lon += moves[i + 1];
      vehicle.lat += moves[i + 2];
      vehicle.aim(project([vehicle.lon / micro, vehicle.lat / micro]), moves[i + 3], time);
    }
    keep(this.rides, rides);
    keep(this.tasks, tasks);
  }

  /** Returns a vehicle, if it is on the map. @param {string | undefined} id */
  placed(id) {
    const vehicle = this.vehicles.get(id ?? "");
    return vehicle?.placed ? vehicle : undefined;
  }

  /** @param {string} id is a vehicle's. */
  nameOf(id) { return this.vehicles.get(id)?.name ?? id; }

  /** What is in trouble. A vehicle counts only if none of its rides stands for it. */
  get troubled() {
    const rides = [...this.rides.values()].filter((ride) => ride.trouble);
    const vehicles = [...this.vehicles.values()].filter(({ id, trouble }) => trouble && !rides.some((ride) => ride.vehicle === id));
    return { rides, vehicles };
  }

  /** The rides that are due and not yet picked up. */
  get waiting() {
    const time = now();
    return [...this.rides.values()].filter((ride) => !ride.ended_at && ride.state !== "onboard" && Date.parse(ride.since) <= time + 1000);
  }

  #forget() {
    this.known = true;
    this.#numbered = [];
    for (const all of [this.vehicles, this.rides, this.tasks]) all.clear();
  }
}

/** Adds jobs, and drops those that ended first if there are too many. @template {Api.RideRow | Api.Task} J @param {Map<string, J>} jobs @param {J[]} changed */
function keep(jobs, changed) {
  for (const job of changed) jobs.set(job.id, job);
  const ended = changed.length > 0 ? [...jobs.values()].filter((job) => job.ended_at) : [];
  if (ended.length <= keptEnded) return;
  ended.sort((a, b) => Date.parse(b.ended_at ?? "") - Date.parse(a.ended_at ?? ""));
  for (const job of ended.slice(keptEnded)) jobs.delete(job.id);
}
