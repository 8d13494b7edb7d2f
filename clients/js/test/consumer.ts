// What a TypeScript user gets from the package. It is only type-checked.

import { Client, HailwayError, Queue, type Ride, type Task } from "@hailway/client";
import { fileStorage } from "@hailway/client/node";

const client = new Client({ url: "http://localhost:8080", token: async () => "token" });
const booked: Ride = await client.book({ pickup: { lon: 1, lat: 2 }, dropoff: { node: "42" } });
const arrived: Ride = await client.step({ ride: booked.id, verb: "arrive" });
const done: Task = await client.step({ task: "id", verb: "complete", result: arrived.trouble?.cause });
await client.followVehicle("cab", ({ vehicle, offers }) => vehicle.plan.length + offers.length)
  .catch((error) => error instanceof HailwayError && error.code.length);

new Queue(client, { name: "cab", storage: new Map<string, string>() });
const queue = new Queue(client, { name: "cab", storage: fileStorage("queue") });
queue.fix({ lon: 1, lat: 2, time: new Date() });
// @ts-expect-error: a task has no pickup.
queue.step({ task: done.id, verb: "pickup" });
// @ts-expect-error: a ride needs its drop-off.
await client.book({ pickup: { lon: 1, lat: 2 } });
