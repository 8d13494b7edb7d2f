// One vehicle as its driver knows it: its settings, its plan and its offers, kept up to date.

import { ApiError, call, path } from "../lib/api.js";
import { setClock } from "../lib/clock.js";
import { showConnection } from "../lib/notices.js";
import { follow, oneAtATime } from "../lib/stream.js";

/** Events tell of each change of the plan, but not of the way that is left. It is asked for so often, in milliseconds. */
const refreshEvery = 5000;
/** In a demo that is also how the page learns where the simulator has steered. */
const demoRefreshEvery = 1000;

export class Shift {
  /** Undefined until it has come, and while the vehicle has yet to be added. @type {Api.Itinerary | undefined} */
  itinerary;
  /** Whether the server knows the vehicle. */
  added = false;

  /** @param {Api.Session} session @param {() => void} changed */
  constructor(session, changed) {
    this.id = session.subject;
    this.reload = oneAtATime(async () => {
      /** @type {Api.Itinerary} */
      const itinerary = (this.itinerary = await call("GET", path`/v1/vehicles/${this.id}/itinerary`));
      setClock(itinerary.time);
      showConnection(true);
      changed();
    }, (error) => {
      if (error instanceof ApiError && error.status === 404) location.reload(); // the server has begun afresh, without the vehicle
      else showConnection(false);
    });
    if (session.has_vehicle) this.#follow();
    else showConnection(true);
    setInterval(() => this.added && (this.active || !this.itinerary) && this.reload(), session.demo ? demoRefreshEvery : refreshEvery);
  }

  get online() { return this.itinerary?.vehicle.online ?? false; }

  /** Whether it is online, or still has riders to drop off. */
  get active() { return this.online || Boolean(this.itinerary?.vehicle.plan.length); }

  /** Changes some settings. The server replaces them all, so the others are read first and sent again. @param {Api.Settings} changes */
  async set(changes) {
    const address = path`/v1/vehicles/${this.id}`;
    /** @type {Api.Settings} */
    const { seats, tags, online, auto_accept, auto_move, destination, rho } = this.added ? await call("GET", address) : {};
    await call("PUT", address, { seats, tags, online, auto_accept, auto_move, destination, rho, ...changes });
    if (!this.added) this.#follow();
    await this.reload();
  }

  async end() {
    if (this.online) await this.set({ online: false });
  }

  /** Answers an offer or makes a step, and returns once the plan shows how that went. @param {string} address @param {unknown} [body] */
  async post(address, body) {
    try {
      await call("POST", address, body);
    } finally {
      await this.reload();
    }
  }

  #follow() {
    this.added = true;
    follow(path`/v1/vehicles/${this.id}/events`, { message: this.reload, lost: this.reload });
  }
}
