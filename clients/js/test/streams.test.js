import assert from "node:assert/strict";
import { test } from "node:test";
import { addCab, dispatcher, tokenFor, until } from "./world.js";

/** @param {import("node:test").TestContext} t */
function untilTheEnd(t) {
  const end = new AbortController();
  t.after(() => end.abort());
  return end.signal;
}

for (const fault of ["cut", "hang"]) {
  test(`after a ${fault}, a stream gives what it missed, once and in order`, async (t) => {
    const { id, network, connect } = await addCab(t, { seats: 1 });
    const seats = [];
    const lost = [];
    connect({ timeout: 1000 }).followVehicle(id, ({ vehicle }) => seats.push(vehicle.seats), {
      signal: untilTheEnd(t), silence: 500, onLost: ({ code }) => lost.push(code),
    });
    await until(() => seats.length > 0);
    network[fault]();
    for (const n of [2, 3]) await dispatcher.patchVehicle(id, { seats: n });
    await until(() => lost.includes(fault === "cut" ? "network" : "timeout"));
    network.mend();
    await dispatcher.patchVehicle(id, { seats: 4 });
    await until(() => seats.includes(4));
    assert.deepEqual(seats, [1, 2, 3, 4]);
  });
}

test("a vehicle's offers are there from the start, and go when they end", async (t) => {
  const { id, connect, book } = await addCab(t);
  const ride = await book();
  await until(async () => (await dispatcher.offers(id)).length > 0);
  const client = connect();
  const states = [];
  client.followVehicle(id, (state) => states.push(state), { signal: untilTheEnd(t) });
  const { offers } = await until(() => states[0]);
  assert.deepEqual(offers.map((offer) => offer.ride), [ride.id]);
  await client.accept(offers[0].id);
  await until(() => states.at(-1).offers.length === 0 && states.at(-1).vehicle.plan.length === 2);
});

test("after a gap the state is read before any event, and again if that fails", async (t) => {
  const { id, network, connect } = await addCab(t);
  const client = connect({ token: await tokenFor("dispatcher", "desk"), retries: 0 });
  const told = [];
  network.dropAnswer("GET /v1/vehicles");
  client.follow("/v1/events", {
    signal: untilTheEnd(t), lastEventId: "999999999999999", // of a log that is gone
    onResync: async () => told.push((await client.vehicle(id)).id),
    onEvent: ({ type }) => told.push(type),
  });
  await until(() => told.length >= 2);
  assert.deepEqual([told.slice(0, 2), network.sent("GET /v1/vehicles").length], [[id, "gap"], 2]);
});

test("a stream outlasts its token", async (t) => {
  const { id, connect, book } = await addCab(t, { auto_accept: true });
  const ride = await book();
  let tokens = 0;
  let state = "";
  connect({ token: () => tokenFor("driver", id, ++tokens === 1 ? "1s" : "1h") })
    .followRide(ride.id, (now) => { state = now.state; }, { signal: untilTheEnd(t) });
  await until(() => tokens === 2);
  await dispatcher.step({ ride: ride.id, verb: "arrive" });
  await until(() => state === "arrived");
});

test("a stream ends with its signal, and throws a refusal or a listener's fault", async (t) => {
  const { id, connect } = await addCab(t);
  const end = new AbortController();
  await connect().followVehicle(id, () => end.abort(), { signal: end.signal });
  await assert.rejects(connect().followRide("nothing", () => {}), { code: "not_found" });
  await assert.rejects(connect().followVehicle(id, () => assert.fail("a fault")), /a fault/);
});
