// The page's client of the public API.

import { Client, path } from "/client/hailway.js";
import { sentence } from "./format.js";

export { HailwayError as ApiError, newKey as uniqueKey, path } from "/client/hailway.js";

/** It is replaced at each sign-in. */
export let client = new Client({ token: "" });

/** @param {string} token @param {(reason: string) => void} refused is called if the server stops taking it. */
export function useToken(token, refused = () => {}) {
  client = new Client({ token, retries: 2, onUnauthorized: (error) => refused(error.message) });
}

/** @type {Client["request"]} */
export const call = (...request) => client.request(...request);

/** @param {LonLat} point @returns {Api.Place} */
export const toPlace = ([lon, lat]) => ({ lon, lat });

/** @param {Api.Place} place @returns {LonLat} */
export const toPoint = ({ lon, lat }) => [lon, lat];

/** @param {LonLat} point @param {boolean} anyRoad @returns {Promise<Api.Street>} */
export const streetAt = ([lon, lat], anyRoad = false) =>
  call("GET", path`/v1/map/street?lon=${lon.toFixed(7)}&lat=${lat.toFixed(7)}&any_road=${String(anyRoad)}`);

/** Returns an error as a sentence. @param {unknown} error */
export const explain = (error) => sentence(error instanceof Error ? error.message : String(error));
