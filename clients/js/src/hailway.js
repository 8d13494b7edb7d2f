// A client of Hailway's HTTP API, for browsers and Node. See docs/javascript.md.

export { Client } from "./client.js";
export { HailwayError } from "./error.js";
export { Queue } from "./queue.js";
export { newKey, path } from "./transport.js";

/** @typedef {import("./client.js").VehicleState} VehicleState */
/** @typedef {import("./queue.js").QueuedStep} QueuedStep */
/** @typedef {import("./queue.js").RefusedStep} RefusedStep */
/** @typedef {import("./queue.js").QueueOptions} QueueOptions */
/** @typedef {import("./storage.js").Storage} Storage */
/** @typedef {import("./stream.js").StreamOptions} StreamOptions */
/** @typedef {import("./transport.js").ClientOptions} ClientOptions */
/** @typedef {import("./transport.js").RequestOptions} RequestOptions */

/** @typedef {import("../messages.js").Cause} Cause */
/** @typedef {import("../messages.js").Event} Event */
/** @typedef {import("../messages.js").Fix} Fix */
/** @typedef {import("../messages.js").Notice} Notice */
/** @typedef {import("../messages.js").Offer} Offer */
/** @typedef {import("../messages.js").Place} Place */
/** @typedef {import("../messages.js").Quote} Quote */
/** @typedef {import("../messages.js").Ride} Ride */
/** @typedef {import("../messages.js").RideRequest} RideRequest */
/** @typedef {import("../messages.js").RideState} RideState */
/** @typedef {import("../messages.js").Session} Session */
/** @typedef {import("../messages.js").Step} Step */
/** @typedef {import("../messages.js").Stop} Stop */
/** @typedef {import("../messages.js").Task} Task */
/** @typedef {import("../messages.js").Trouble} Trouble */
/** @typedef {import("../messages.js").Vehicle} Vehicle */
/** @typedef {import("../messages.js").VehicleSettings} VehicleSettings */
