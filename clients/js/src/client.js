// The calls and streams of the API.

import { Clock } from "./clock.js";
import { follow } from "./stream.js";
import { Transport, contentOf, path } from "./transport.js";

/** @import { Event, Fix, FixesTaken, Offer, Quote, Ride, RideRequest, Session, Step, Vehicle, VehicleSettings } from "../messages.js" */
/** @import { Listener, StreamOptions } from "./stream.js" */
/** @import { ClientOptions, RequestOptions } from "./transport.js" */

/** @typedef {{vehicle: Vehicle, offers: Offer[]}} VehicleState A vehicle with its open offers, the oldest first. */

export class Client {
  /** Each call of session() sets it. */
  clock = new Clock();
  #transport;

  /** @param {ClientOptions} options */
  constructor(options) {
    this.#transport = new Transport(options);
  }

  /**
   * Calls any route, and returns its JSON, or null if it has no content. It throws a HailwayError.
   * @param {string} method
   * @param {string} route such as /v1/rides.
   * @param {unknown} [body] is sent as JSON, unless it is a Blob.
   * @param {RequestOptions} [options]
   * @returns {Promise<any>}
   */
  async request(method, route, body, options = {}) {
    return contentOf(await this.#transport.send(method.toUpperCase(), route, body, options));
  }

  /**
   * Gets a route's text as it is, such as CSV.
   * @param {string} route
   * @param {RequestOptions} [options]
   */
  async download(route, options = {}) {
    return (await this.#transport.send("GET", route, undefined, options)).text;
  }

  /**
   * Says whose the token is, and measures this device's clock against the server's.
   * @param {RequestOptions} [options]
   * @returns {Promise<Session>}
   */
  async session(options) {
    const asked = performance.now();
    const session = await this.request("GET", "/v1/session", undefined, options);
    this.clock.measure(session, asked);
    return session;
  }

  /** Returns the server's time in milliseconds since 1970, or before any session() the device's. */
  now() {
    return Date.now() + this.clock.offset;
  }

  /** @param {RideRequest} ride @param {RequestOptions} [options] @returns {Promise<Quote>} */
  quote(ride, options) {
    return this.request("POST", "/v1/quotes", ride, options);
  }

  /** @param {RideRequest} ride @param {RequestOptions} [options] @returns {Promise<Ride>} */
  book(ride, options) {
    return this.request("POST", "/v1/rides", ride, options);
  }

  /** @param {string} id @param {RequestOptions} [options] @returns {Promise<Ride>} */
  ride(id, options) {
    return this.request("GET", path`/v1/rides/${id}`, undefined, options);
  }

  /** @param {string} id @param {RequestOptions} [options] @returns {Promise<Vehicle>} */
  vehicle(id, options) {
    return this.request("GET", path`/v1/vehicles/${id}`, undefined, options);
  }

  /**
   * Adds a vehicle, or replaces its settings.
   * @param {string} id @param {VehicleSettings} settings @param {RequestOptions} [options] @returns {Promise<Vehicle>}
   */
  putVehicle(id, settings, options) {
    return this.request("PUT", path`/v1/vehicles/${id}`, settings, options);
  }

  /**
   * Changes the settings that are given, and keeps the others.
   * @param {string} id @param {VehicleSettings} changes @param {RequestOptions} [options] @returns {Promise<Vehicle>}
   */
  patchVehicle(id, changes, options) {
    return this.request("PATCH", path`/v1/vehicles/${id}`, changes, options);
  }

  /** @param {string} vehicle @param {RequestOptions} [options] @returns {Promise<Offer[]>} */
  async offers(vehicle, options) {
    return (await this.request("GET", path`/v1/vehicles/${vehicle}/offers`, undefined, options)).offers;
  }

  /** @param {string} offer @param {RequestOptions} [options] @returns {Promise<Offer>} */
  accept(offer, options) {
    return this.request("POST", path`/v1/offers/${offer}/accept`, undefined, options);
  }

  /** @param {string} offer @param {RequestOptions} [options] @returns {Promise<Offer>} */
  decline(offer, options) {
    return this.request("POST", path`/v1/offers/${offer}/decline`, undefined, options);
  }

  /**
   * Takes a step at once. A driver's app puts its steps in a Queue instead.
   * @template {Step} S
   * @param {S & {time?: string}} step
   * @param {RequestOptions} [options]
   * @returns {Promise<S extends {ride: string} ? Ride : import("../messages.js").Task>}
   */
  step(step, options) {
    const { ride, task, verb, ...body } = /** @type {{ride?: string, task?: string, verb: string}} */ (step);
    const route = task === undefined ? path`/v1/rides/${ride ?? ""}/${verb}` : path`/v1/tasks/${task}/${verb}`;
    return this.request("POST", route, body, options);
  }

  /** @param {Fix[]} fixes @param {RequestOptions} [options] @returns {Promise<FixesTaken>} */
  sendFixes(fixes, options) {
    return this.request("POST", "/v1/fixes", { fixes }, options);
  }

  /**
   * Follows any stream until the signal ends it. It throws if the server refuses it for good, or a listener has a fault.
   * @template [T=Event]
   * @param {string} route
   * @param {Listener<T> & StreamOptions} options
   */
  follow(route, options) {
    return follow(this.#transport, route, options);
  }

  /**
   * Calls onChange with a ride as it stands, and again whenever it changes.
   * @param {string} id
   * @param {(ride: Ride) => unknown} onChange
   * @param {StreamOptions} [options]
   */
  followRide(id, onChange, options) {
    return this.follow(path`/v1/rides/${id}/events`, { ...options, onEvent: ({ ride }) => ride && onChange(ride) });
  }

  /**
   * Calls onChange with a vehicle and its open offers as they stand, and again after each event.
   * @param {string} id
   * @param {(state: VehicleState, event: Event) => unknown} onChange
   * @param {StreamOptions} [options]
   */
  followVehicle(id, onChange, options) {
    /** @type {Vehicle} */
    let vehicle;
    /** @type {Map<string, Offer>} */
    let offers = new Map();
    return this.follow(path`/v1/vehicles/${id}/events`, {
      ...options,
      onResync: async () => {
        const open = await this.offers(id, { signal: options?.signal });
        offers = new Map(open.map((offer) => [offer.id, offer]));
      },
      onEvent: (event) => {
        if (event.vehicle?.id === id) vehicle = event.vehicle;
        if (event.offer?.vehicle === id && event.offer.state === "open") offers.set(event.offer.id, event.offer);
        else if (event.offer) offers.delete(event.offer.id);
        return onChange({ vehicle, offers: [...offers.values()] }, event);
      },
    });
  }
}
