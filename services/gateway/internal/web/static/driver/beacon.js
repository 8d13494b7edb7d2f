// Shares the browser's position while the driver is at work, and keeps the screen on meanwhile.

import { call, explain, toPlace } from "../lib/api.js";
import { oneAtATime, pause } from "../lib/stream.js";

/** In milliseconds: the least time between two fixes, and the most, as a phone that stands still reports nothing new. */
const leastGap = 2000;
const longestGap = 30_000;

export class Beacon {
  /** Why the server is not told where the vehicle is, if it is not. */
  fault = "";
  /** @type {(Api.Place & {speed?: number, accuracy?: number}) | undefined} */
  #fix;
  /** Whether the fix was set on the map, and not by the browser. */
  #byHand = false;
  /** @type {(() => void) | undefined} */
  #stop;
  #send;
  #changed;

  /** @param {() => void} changed is called after each fix, and when the fault changes. */
  constructor(changed) {
    this.#changed = changed;
    this.#send = oneAtATime(async () => {
      if (!this.#fix || !this.#stop) return;
      const { rejected } = await call("POST", "/v1/fixes", { fixes: [this.#fix] });
      this.#report(rejected.length > 0 ? explain(`your position was not taken: ${rejected[0].reason}`) : "");
      await pause(leastGap);
    }, () => {}); // the next fix makes up for it
  }

  /** @param {boolean} on */
  share(on) {
    if (on) this.#stop ??= this.#start();
    else if (this.#stop) {
      this.#stop();
      [this.#stop, this.#fix, this.#byHand, this.fault] = [undefined, undefined, false, ""];
    }
  }

  /** Stands in for the browser until the driver goes offline. @param {LonLat} point */
  place(point) {
    [this.#fix, this.#byHand] = [toPlace(point), true];
    this.#send();
  }

  #start() {
    const watch = navigator.geolocation.watchPosition((position) => this.#take(position), (error) => this.#fail(error), { enableHighAccuracy: true });
    const timer = setInterval(this.#send, longestGap);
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
    if (this.#byHand) return;
    this.#fix = { lon, lat, accuracy, speed: speed ?? undefined, heading: heading === null || Number.isNaN(heading) ? undefined : heading };
    this.#send();
  }

  /** @param {GeolocationPositionError} error */
  #fail(error) {
    if (this.#byHand) return;
    this.#fix = undefined;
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
