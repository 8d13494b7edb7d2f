// One vehicle as its driver knows it: what the server last said, and the steps that the driver has made since.

import { Queue } from "/client/hailway.js";
import { ApiError, call, client, path } from "../lib/api.js";
import { setClock } from "../lib/clock.js";
import { isConnected, showConnection } from "../lib/notices.js";
import { oneAtATime, pause } from "../lib/stream.js";
import { refreshSession } from "./session.js";
import { withSteps } from "./steps.js";
import { load, save } from "./stored.js";

/** @import { QueuedStep, Step } from "/client/hailway.js" */

/** Events tell of each change of the plan, but not of the way that is left. It is asked for so often, in milliseconds. */
const refreshEvery = 5000;
/** In a demo that is also how the page learns where the simulator has steered. */
const demoRefreshEvery = 1000;
/** For how many milliseconds a request that must follow the steps waits for them. */
const patience = 8000;

/**
 * @typedef {object} ShiftListener
 * @property {() => void} changed
 * @property {() => void} reconnected is called when the server is back, and may have forgotten where the vehicle is.
 * @property {(rejection: string) => void} located is told why the latest fix was not taken, or nothing if it was.
 */

export class Shift {
  /** The plan after the driver's own steps. Undefined until it has come, and while the vehicle has yet to be added. @type {Api.Itinerary | undefined} */
  itinerary;
  /** Whether the server knows the vehicle. */
  added;
  /** The steps that the server has yet to take. @type {QueuedStep[]} */
  unsent = [];
  /** The plan as the server has it, as far as the page knows. @type {Api.Itinerary | undefined} */
  #served;
  /** The steps that were taken since the last itinerary was asked for, which it may not show. @type {Step[]} */
  #justTaken = [];
  /** Whether the stream of events is open, or being opened. */
  #following = false;
  #inbox;
  #listener;

  /** @param {Api.Session} session @param {import("./inbox.js").Inbox} inbox @param {ShiftListener} listener */
  constructor(session, inbox, listener) {
    this.id = session.subject;
    this.#inbox = inbox;
    this.#listener = listener;
    this.#served = session.demo ? undefined : load("plan", this.id);
    this.added = Boolean(session.has_vehicle);
    this.reload = oneAtATime(() => this.#fetch(), (error) => this.#fail(error));
    this.queue = new Queue(client, {
      name: this.id,
      onChange: () => this.#readQueue(),
      onFixes: ({ accepted, rejected }) => {
        listener.located(accepted === 0 ? rejected.at(-1)?.reason ?? "" : "");
        this.reload();
      },
    });
    this.unsent = this.queue.pending;
    this.itinerary = this.#withUnsent();
    this.reload();
    setInterval(() => (this.active || !this.itinerary || !isConnected()) && this.reload(), session.demo ? demoRefreshEvery : refreshEvery);
    addEventListener("online", this.reload);
    addEventListener("offline", this.reload);
    document.addEventListener("visibilitychange", this.reload);
  }

  get online() { return this.itinerary?.vehicle.online ?? false; }

  /** Whether it is online, or still has riders to drop off. */
  get active() { return this.online || Boolean(this.itinerary?.legs[0]?.stop); }

  /** Makes a step now. The plan goes on at once, and the server hears of it when it can. @param {Step} step */
  step(step) {
    this.#inbox.noteOwn(step);
    this.queue.step(step);
    this.#readQueue();
  }

  /** Changes some settings, and leaves the others. @param {Api.Settings} changes @param {Api.Settings} [ifNew] are added for a vehicle that is new. */
  async set(changes, ifNew) {
    await this.sendSteps();
    this.added ||= Boolean((await refreshSession()).has_vehicle); // a dispatcher may just have added it
    if (this.added) await client.patchVehicle(this.id, changes);
    else await client.putVehicle(this.id, { ...ifNew, ...changes });
    this.added = true;
    await this.reload();
  }

  async end() {
    if (this.online) await this.set({ online: false });
  }

  async breakDown() {
    await this.sendSteps();
    await call("POST", path`/v1/vehicles/${this.id}/breakdown`);
    await this.reload();
  }

  /** Returns once the server has all steps, or throws. What overtook them could hand back a ride that is under way. */
  async sendSteps() {
    if (this.unsent.length > 0) await Promise.race([this.queue.flush(), pause(patience)]);
    if (this.queue.pending.length > 0) throw new Error("the server cannot be reached. Your steps are kept: try again when they have been sent");
  }

  async #fetch() {
    if (!this.added) this.added = Boolean((await refreshSession()).has_vehicle);
    this.#justTaken = [];
    /** @type {Api.Itinerary | undefined} */
    const fresh = this.added ? await call("GET", path`/v1/vehicles/${this.id}/itinerary`, undefined, { retries: 0 }) : undefined;
    if (fresh) {
      setClock(fresh.time);
      this.#follow();
    }
    showConnection(this.queue.error?.status !== 0);
    const before = this.itinerary;
    this.#keep(fresh && withSteps(fresh, this.#justTaken));
    if (this.itinerary) this.#inbox.compare(before, this.itinerary);
    this.#listener.changed();
  }

  /** @param {unknown} error */
  #fail(error) {
    if (!(error instanceof ApiError)) reportError(error);
    if (error instanceof ApiError && error.status === 404) { // the vehicle was deleted, or the server has begun afresh
      this.added = false;
      this.reload();
    } else {
      showConnection(false);
    }
    this.#listener.changed();
  }

  /** Moves the steps that have left the queue, by this tab's doing or another's, into the plan or the inbox. */
  #readQueue() {
    const { pending, refused, error } = this.queue;
    const open = new Set([...pending, ...refused].map(({ key }) => key));
    const taken = this.unsent.filter(({ key }) => !open.has(key)).map(({ step }) => step);
    this.unsent = pending;
    this.#justTaken.push(...taken);
    this.#keep(this.#served && withSteps(this.#served, taken));
    for (const step of refused) {
      this.#inbox.refuse(step);
      this.queue.dismiss(step.key);
    }
    if (error?.status === 0) showConnection(false);
    if (taken.length + refused.length > 0 || (!error && !isConnected())) this.reload();
    this.#listener.changed();
  }

  /** @param {Api.Itinerary | undefined} served */
  #keep(served) {
    this.#served = served;
    this.itinerary = this.#withUnsent();
    save("plan", this.id, served && { ...served, offers: [] });
  }

  #withUnsent() {
    return this.#served && withSteps(this.#served, this.unsent.map(({ step }) => step));
  }

  /** A stream that the server refuses for good is opened again with the next itinerary. */
  async #follow() {
    if (this.#following) return;
    this.#following = true;
    await client.follow(path`/v1/vehicles/${this.id}/events`, {
      onOpen: () => {
        refreshSession().catch(() => {}); // the queue measures the clock itself, if it must
        this.#listener.reconnected();
        this.reload();
      },
      onLost: this.reload,
      onEvent: ({ vehicle }) => {
        if (vehicle?.id === this.id) this.#inbox.hear(vehicle.notices ?? []);
        this.reload();
      },
    }).catch((error) => error instanceof ApiError || reportError(error));
    this.#following = false;
  }
}
