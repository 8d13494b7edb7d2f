/** @import { Event, Fix, FixesTaken, Offer, Quote, Ride, RideRequest, Session, Step, Vehicle, VehicleSettings } from "../messages.js" */
/** @import { Listener, StreamOptions } from "./stream.js" */
/** @import { ClientOptions, RequestOptions } from "./transport.js" */
/** @typedef {{vehicle: Vehicle, offers: Offer[]}} VehicleState A vehicle with its open offers, the oldest first. */
export class Client {
    /** @param {ClientOptions} options */
    constructor(options: ClientOptions);
    /** Each call of session() sets it. */
    clock: Clock;
    /**
     * Calls any route, and returns its JSON, or null if it has no content. It throws a HailwayError.
     * @param {string} method
     * @param {string} route such as /v1/rides.
     * @param {unknown} [body] is sent as JSON, unless it is a Blob.
     * @param {RequestOptions} [options]
     * @returns {Promise<any>}
     */
    request(method: string, route: string, body?: unknown, options?: RequestOptions): Promise<any>;
    /**
     * Gets a route's text as it is, such as CSV.
     * @param {string} route
     * @param {RequestOptions} [options]
     */
    download(route: string, options?: RequestOptions): Promise<string>;
    /**
     * Says whose the token is, and measures this device's clock against the server's.
     * @param {RequestOptions} [options]
     * @returns {Promise<Session>}
     */
    session(options?: RequestOptions): Promise<Session>;
    /** Returns the server's time in milliseconds since 1970, or before any session() the device's. */
    now(): number;
    /** @param {RideRequest} ride @param {RequestOptions} [options] @returns {Promise<Quote>} */
    quote(ride: RideRequest, options?: RequestOptions): Promise<Quote>;
    /** @param {RideRequest} ride @param {RequestOptions} [options] @returns {Promise<Ride>} */
    book(ride: RideRequest, options?: RequestOptions): Promise<Ride>;
    /** @param {string} id @param {RequestOptions} [options] @returns {Promise<Ride>} */
    ride(id: string, options?: RequestOptions): Promise<Ride>;
    /** @param {string} id @param {RequestOptions} [options] @returns {Promise<Vehicle>} */
    vehicle(id: string, options?: RequestOptions): Promise<Vehicle>;
    /**
     * Adds a vehicle, or replaces its settings.
     * @param {string} id @param {VehicleSettings} settings @param {RequestOptions} [options] @returns {Promise<Vehicle>}
     */
    putVehicle(id: string, settings: VehicleSettings, options?: RequestOptions): Promise<Vehicle>;
    /**
     * Changes the settings that are given, and keeps the others.
     * @param {string} id @param {VehicleSettings} changes @param {RequestOptions} [options] @returns {Promise<Vehicle>}
     */
    patchVehicle(id: string, changes: VehicleSettings, options?: RequestOptions): Promise<Vehicle>;
    /** @param {string} vehicle @param {RequestOptions} [options] @returns {Promise<Offer[]>} */
    offers(vehicle: string, options?: RequestOptions): Promise<Offer[]>;
    /** @param {string} offer @param {RequestOptions} [options] @returns {Promise<Offer>} */
    accept(offer: string, options?: RequestOptions): Promise<Offer>;
    /** @param {string} offer @param {RequestOptions} [options] @returns {Promise<Offer>} */
    decline(offer: string, options?: RequestOptions): Promise<Offer>;
    /**
     * Takes a step at once. A driver's app puts its steps in a Queue instead.
     * @template {Step} S
     * @param {S & {time?: string}} step
     * @param {RequestOptions} [options]
     * @returns {Promise<S extends {ride: string} ? Ride : import("../messages.js").Task>}
     */
    step<S extends Step>(step: S & {
        time?: string;
    }, options?: RequestOptions): Promise<S extends {
        ride: string;
    } ? Ride : import("../messages.js").Task>;
    /** @param {Fix[]} fixes @param {RequestOptions} [options] @returns {Promise<FixesTaken>} */
    sendFixes(fixes: Fix[], options?: RequestOptions): Promise<FixesTaken>;
    /**
     * Follows any stream until the signal ends it. It throws if the server refuses it for good, or a listener has a fault.
     * @template [T=Event]
     * @param {string} route
     * @param {Listener<T> & StreamOptions} options
     */
    follow<T = Event>(route: string, options: Listener<T> & StreamOptions): Promise<void>;
    /**
     * Calls onChange with a ride as it stands, and again whenever it changes.
     * @param {string} id
     * @param {(ride: Ride) => unknown} onChange
     * @param {StreamOptions} [options]
     */
    followRide(id: string, onChange: (ride: Ride) => unknown, options?: StreamOptions): Promise<void>;
    /**
     * Calls onChange with a vehicle and its open offers as they stand, and again after each event.
     * @param {string} id
     * @param {(state: VehicleState, event: Event) => unknown} onChange
     * @param {StreamOptions} [options]
     */
    followVehicle(id: string, onChange: (state: VehicleState, event: Event) => unknown, options?: StreamOptions): Promise<void>;
    #private;
}
/**
 * A vehicle with its open offers, the oldest first.
 */
export type VehicleState = {
    vehicle: Vehicle;
    offers: Offer[];
};
import { Clock } from "./clock.js";
import type { RequestOptions } from "./transport.js";
import type { Session } from "../messages.js";
import type { RideRequest } from "../messages.js";
import type { Quote } from "../messages.js";
import type { Ride } from "../messages.js";
import type { Vehicle } from "../messages.js";
import type { VehicleSettings } from "../messages.js";
import type { Offer } from "../messages.js";
import type { Step } from "../messages.js";
import type { Fix } from "../messages.js";
import type { FixesTaken } from "../messages.js";
import type { Event } from "../messages.js";
import type { Listener } from "./stream.js";
import type { StreamOptions } from "./stream.js";
import type { ClientOptions } from "./transport.js";
