import assert from "node:assert/strict";
import { test } from "node:test";
import { Client } from "../src/hailway.js";
import { addCab, dispatcher, serverURL, tokenFor, trip, until } from "./world.js";

test("a booking whose answer is lost is sent again, and books one ride", async (t) => {
  const { network, connect } = await addCab(t);
  const rider = connect({ token: await tokenFor("rider", "ann") });
  network.dropAnswer("POST /v1/rides");
  const ride = await rider.book({ ...trip, tags: ["none"] });
  assert.equal(network.sent("POST /v1/rides").length, 2);
  assert.deepEqual((await rider.request("GET", "/v1/rides")).rides.map(({ id }) => id), [ride.id]);
});

test("a refusal has its code, and is not repeated", async (t) => {
  const { network, connect } = await addCab(t);
  await assert.rejects(connect().ride("no such/ride"), { name: "HailwayError", code: "not_found", status: 404, temporary: false });
  assert.equal(network.sent("GET /v1/rides/no%20such%2Fride").length, 1);
});

test("a request that hangs times out, and is repeated", async (t) => {
  const { id, network, connect } = await addCab(t);
  network.hang();
  await assert.rejects(connect().vehicle(id, { timeout: 50, retries: 1 }), { code: "timeout", status: 0, temporary: true });
  const vehicle = connect().vehicle(id, { timeout: 500, retries: 20, headers: { "X-Test": "second" } });
  await until(() => network.sent("second").length > 0);
  network.mend();
  assert.equal((await vehicle).id, id);
});

test("a signal ends a request with its own reason", async (t) => {
  const { id, network, connect } = await addCab(t);
  network.hang();
  await assert.rejects(connect().vehicle(id, { signal: AbortSignal.timeout(20) }), { name: "TimeoutError" });
});

test("a cut network and a hotspot's login page are temporary failures", async (t) => {
  const { id, network, connect } = await addCab(t);
  const client = connect({ retries: 0 });
  for (const status of [200, 403]) {
    network.answer("GET", status, { "Content-Type": "text/html" }, "<h1>Log in</h1>");
    await assert.rejects(client.vehicle(id), { code: "bad_answer", temporary: true });
  }
  network.cut();
  await assert.rejects(client.vehicle(id), { code: "network", temporary: true });
});

test("Retry-After is honoured", async (t) => {
  const { id, network, connect } = await addCab(t);
  network.refuse("GET", 429, "rate_limited", { "Retry-After": "1" });
  const began = performance.now();
  await connect().vehicle(id);
  assert.ok(performance.now() - began >= 1000);
});

test("a deletion whose answer is lost succeeds", async (t) => {
  const { id, network, connect } = await addCab(t);
  network.dropAnswer("DELETE");
  await connect({ token: await tokenFor("dispatcher", "desk") }).request("DELETE", `/v1/vehicles/${id}`);
  await assert.rejects(dispatcher.vehicle(id), { code: "not_found" });
});

test("requests that meet an expired token share one fresh one", async () => {
  const lives = ["-1h", "1h"];
  const client = new Client({ url: serverURL, token: () => tokenFor("rider", "ann", lives.shift() ?? assert.fail("asked again")) });
  const sessions = await Promise.all([client.session(), client.session(), client.session()]);
  assert.deepEqual(sessions.map(({ subject }) => subject), ["ann", "ann", "ann"]);
});

test("a hook that fails is called again, and a token that stays bad is reported", async () => {
  const told = [];
  let calls = 0;
  const token = () => (++calls === 1 ? assert.fail("the backend is away") : tokenFor("rider", "ann", "-1h"));
  const client = new Client({ url: serverURL, token, onUnauthorized: ({ code }) => told.push(code) });
  await assert.rejects(client.session(), { code: "token_expired" });
  assert.deepEqual([calls, told], [3, ["token_expired"]]);
});

test("a client without an address or a token says so", () => {
  assert.throws(() => new Client({ url: "localhost:8080", token: "x" }), /must be like http/);
  assert.throws(() => new Client({ url: serverURL }), /needs a token/);
});
