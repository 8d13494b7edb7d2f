// Shares the browser's position while the driver is at work, and keeps the screen on meanwhile.

import { explain, toPlace } from "../lib/api.js";
import { oneAtATime, pause } from "../lib/stream.js";

/** In milliseconds: the least time between two fixes, and the most, as a phone that stands still reports nothing new. */
const leastGap = 2000;
const longestGap = 30_000;

/** @typedef {Api.Place & {speed?: number, accuracy?: number}} Fix */

export class Beacon {
  /** Why the server is not told where the vehicle is, if it is not. */
  fault = "";
  /** @type {Fix | undefined} */
  fix;
  /** Whether the fix was set on the map, and not by the browser. */
  byHand = false;
  /** Whether the vehicle has a stop to drive to. Behind a navigation app the page gets no fixes, and its last would make the vehicle seem stuck. */
  #driving = false;
  /** Ends the sharing. It is undefined while there is none. @type {(() => void) | undefined} */
  #stop;
  #changed;

  /** @param {(fix: Fix) => void} send @param {() => void} changed is called after each fix, and when the fault changes. */
  constructor(send, changed) {
    this.#changed = changed;
    /** Sends the latest fix, as soon as the gap allows. */
    this.repeat = oneAtATime(async () => {
      const stale = document.hidden && this.#driving && !this.byHand;
      if (!this.fix || stale) return;
      send(this.fix);
      await pause(leastGap);
    }, reportError);
  }

  /** @param {boolean} on @param {boolean} driving */
  share(on, driving) {
    this.#driving = driving;
    if (on) this.#stop ??= this.#start();
    else if (this.#stop) {
      this.#stop();
      [this.#stop, this.fix, this.byHand, this.fault] = [undefined, undefined, false, ""];
    }
  }

  /** Stands in for the browser until the driver goes offline. @param {LonLat} point */
  place(point) {
    this.byHand = true;
    this.#move(toPlace(point));
  }

  /** @param {string} rejection is why the server did not take the latest fix, if it did not. */
  answered(rejection) {
    if (this.fix) this.#report(rejection && explain(`your position was not taken: ${rejection}`));
  }

  /** @param {Fix} fix */
  #move(fix) {
    if (!this.fix) this.fault = "";
    this.fix = fix;
    this.repeat();
    this.#changed();
  }

  #start() {
    const watch = navigator.geolocation.watchPosition((position) => this.#take(position), (error) => this.#fail(error), { enableHighAccuracy: true });
    const timer = setInterval(this.repeat, longestGap);
    /** @type {Promise<WakeLockSentinel | undefined> | undefined} */
    let lock;
    const keepAwake = () => { lock = document.hidden ? lock : navigator.wakeLock?.request().catch(() => undefined); };
    keepAwake();
    document.addEventListener("visibilitychange", keepAwake);
    return () => {
      navigator.geolocation.clearWatch(watch);
      clearInterval(timer);
      document.removeEventListener("visibilitychange", keepAwake);
      lock?.then((held) => held?.release());
    };
  }

  /** @param {GeolocationPosition} position */
  #take({ coords: { longitude: lon, latitude: lat, heading, speed, accuracy } }) {
    if (this.byHand) return;
    this.#move({ lon, lat, accuracy, speed: speed ?? undefined, heading: heading === null || Number.isNaN(heading) ? undefined : heading });
  }

  /** @param {GeolocationPositionError} error */
  #fail(error) {
    if (this.byHand) return;
    this.fix = undefined;
    if (!isSecureContext) this.#report("A browser shares its position only over HTTPS.");
    else if (error.code === error.PERMISSION_DENIED) this.#report("This page may not know your position. Allow it in the browser's settings.");
    else this.#report("Your position cannot be found just now.");
  }

  /** @param {string} fault */
  #report(fault) {
    this.fault = fault;
    this.#changed();
  }
}
