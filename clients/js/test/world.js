// The server that client_test.go has started, with a town of 10 by 10 junctions.

import { setTimeout } from "node:timers/promises";
import { Client } from "../src/hailway.js";
import { Network } from "./network.js";

export const serverURL = process.env.SERVER_URL;

/** @param {string} role @param {string} id @param {string} life is such as 1h. */
export async function tokenFor(role, id, life = "1h") {
  return (await fetch(`${process.env.TOKENS_URL}?${new URLSearchParams({ role, id, life })}`)).text();
}

/** Its network never fails. */
export const dispatcher = new Client({ url: serverURL, token: await tokenFor("dispatcher", "desk") });

export const trip = { pickup: { node: "2_2" }, dropoff: { node: "6_2" } };

/** Waits until a function returns something true, and returns that. @template T @param {() => T | Promise<T>} holds */
export async function until(holds) {
  for (const deadline = performance.now() + 60_000; performance.now() < deadline; await setTimeout(10)) {
    const value = await holds();
    if (value) return value;
  }
  throw new Error(`waited in vain for ${holds}`);
}

let cabs = 0;

/**
 * Adds a vehicle that alone can take the rides which its `book` books, and gives its driver a network that can fail.
 * @param {import("node:test").TestContext} t
 * @param {import("../src/hailway.js").VehicleSettings} settings
 */
export async function addCab(t, settings = {}) {
  const id = `cab-${++cabs}`;
  await dispatcher.putVehicle(id, { tags: [id], ...settings });
  await dispatcher.sendFixes([{ vehicle: id, node: "1_2", time: new Date(Date.now() - 10_000).toISOString() }]);
  const network = await Network.start(t, serverURL);
  const token = await tokenFor("driver", id);
  return {
    id, network,
    /** @param {Partial<import("../src/hailway.js").ClientOptions>} [options] */
    connect: (options) => new Client({ url: network.url, token, ...options }),
    book: () => dispatcher.book({ ...trip, tags: [id] }),
  };
}

/** @param {string} ride @param {string} state */
export const untilState = (ride, state) => until(async () => (await dispatcher.ride(ride)).state === state);
