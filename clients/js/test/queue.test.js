import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";
import { Queue } from "../src/hailway.js";
import { fileStorage } from "../src/node.js";
import { addCab, dispatcher, tokenFor, until, untilState } from "./world.js";

const verbs = ["arrive", "pickup", "dropoff"];

/** Returns a cab that has a ride, and a way to open its queue. @param {import("node:test").TestContext} t */
async function cabWithRide(t) {
  const cab = await addCab(t, { auto_accept: true });
  const { id: ride } = await cab.book();
  await untilState(ride, "assigned");
  const open = (options = {}, client = cab.connect()) => {
    const queue = new Queue(client, { name: cab.id, ...options });
    t.after(() => queue.close());
    return queue;
  };
  return { ...cab, ride, open };
}

/** @param {Queue} queue */
const untilFailing = (queue) => until(() => queue.error);

test("a whole ride with no network, and a restart between, arrives with its true times", async (t) => {
  const { id, ride, network, open } = await cabWithRide(t);
  const folder = mkdtempSync(`${tmpdir()}/queue-`);
  t.after(() => rmSync(folder, { recursive: true }));
  network.cut();
  const times = [];
  for (const verb of verbs) {
    const queue = open({ storage: fileStorage(folder) });
    queue.fix({ node: verb === "dropoff" ? "2_2" : "1_2" });
    times.push(Date.parse(queue.step({ ride, verb }).time));
    await untilFailing(queue);
    queue.close();
  }
  const queue = open({ storage: fileStorage(folder) });
  assert.deepEqual(queue.pending.map(({ step }) => step.verb), verbs);
  await untilFailing(queue);
  network.mend();
  await queue.flush();

  const done = await dispatcher.ride(ride);
  assert.deepEqual([done.arrived_at, done.picked_up_at, done.ended_at].map(Date.parse), times);
  assert.ok(Date.parse((await dispatcher.vehicle(id)).position.time) > times[1]);
  assert.deepEqual([[...fileStorage(folder).keys()], queue.error], [[], undefined]);
});

test("a step that is tapped twice, and whose answer is lost, is taken once", async (t) => {
  const { ride, network, open } = await cabWithRide(t);
  const answers = [];
  const queue = open({ onSent: (_, answer) => answers.push(answer.state) });
  network.dropAnswer("/arrive");
  assert.equal(queue.step({ ride, verb: "arrive" }).key, queue.step({ ride, verb: "arrive" }).key);
  await queue.flush();
  assert.deepEqual([answers, queue.refused, network.sent("/arrive").length], [["arrived"], [], 2]);
});

test("a step that is refused for good is kept for the driver, and blocks no other", async (t) => {
  const { ride, open } = await cabWithRide(t);
  const storage = new Map();
  const told = [];
  const queue = open({ storage, onRefused: ({ error }) => told.push(error.code) });
  queue.step({ ride, verb: "dropoff" });
  queue.step({ ride, verb: "arrive" });
  await queue.flush();
  assert.deepEqual([told, (await dispatcher.ride(ride)).state], [["out_of_turn"], "arrived"]);

  const reloaded = open({ storage });
  assert.deepEqual(reloaded.refused.map(({ step }) => step.verb), ["dropoff"]);
  reloaded.dismiss(reloaded.refused[0].key);
  assert.equal(storage.size, 0);
});

test("a step outlasts a hanging network, a proxy's error, a bad token and a tracker that is away", async (t) => {
  const { id, ride, network, open, connect } = await cabWithRide(t);
  let life = "-1h";
  const queue = open({}, connect({ timeout: 500, token: () => tokenFor("driver", id, life) }));
  network.hang();
  queue.step({ ride, verb: "arrive" });
  await until(() => queue.error?.code === "timeout");
  network.mend();
  await until(() => queue.error?.code === "token_expired");
  network.answer("/arrive", 404, {}, "no such upstream");
  life = "1h";
  await queue.flush();

  for (let i = 0; i < 100; i++) network.refuse("/v1/fixes", 503, "unavailable");
  queue.fix({ node: "2_2" });
  queue.step({ ride, verb: "pickup" });
  await untilState(ride, "onboard");
  assert.deepEqual(queue.refused, []);
});

test("two tabs on one storage send each step in order, and neither reports a refusal", async (t) => {
  const { ride, network, open } = await cabWithRide(t);
  const storage = new Map();
  const tabs = [open({ storage }), open({ storage })];
  network.cut();
  verbs.forEach((verb, i) => tabs[i % 2].step({ ride, verb }));
  assert.deepEqual(open({ storage, name: "another driver" }).pending, []);
  network.mend();
  await Promise.all(tabs.map((tab) => tab.flush()));
  assert.deepEqual([(await dispatcher.ride(ride)).state, storage.size], ["complete", 0]);
});

test("old fixes make way, and steps never do, even when the storage is full", async (t) => {
  const { ride, network, open } = await cabWithRide(t);
  const storage = new Map();
  storage.set = (key, value) => (storage.size < 2 || storage.has(key) ? Map.prototype.set.call(storage, key, value) : assert.fail("full"));
  let fixes = 0;
  const queue = open({ storage, maxFixes: 5, onFixes: ({ accepted, rejected }) => { fixes += accepted + rejected.length; } });
  network.cut();
  const durable = verbs.map((verb) => {
    for (let i = 0; i < 20; i++) queue.fix({ node: "1_2" });
    queue.step({ ride, verb });
    return queue.durable;
  });
  network.mend();
  await queue.flush();
  assert.deepEqual([durable, fixes, (await dispatcher.ride(ride)).state], [[true, true, false], 5, "complete"]);
});

for (const hours of [-6, 6]) {
  test(`a device's clock that is off by ${hours} hours is allowed for, also when it is then set right`, async (t) => {
    const { id, ride, network, open } = await cabWithRide(t);
    const trueNow = Date.now;
    let error = hours * 3600e3;
    t.mock.method(Date, "now", () => trueNow() + error);
    const queue = open();
    network.cut();
    const began = trueNow();
    queue.fix({ node: "2_2", time: Date.now() });
    queue.step({ ride, verb: "arrive" });
    await untilFailing(queue);
    network.mend();
    await queue.flush();
    const firstTrip = trueNow() - began; // the clock is measured no better than this

    error = 0;
    const pickedUp = trueNow();
    queue.step({ ride, verb: "pickup" });
    await queue.flush();
    const times = [(await dispatcher.vehicle(id)).position.time, ...network.sent('{"time"').map((request) => request.match(/"time":"(.*?)"/)[1])];
    [began, began, pickedUp].forEach((truth, i) => assert.ok(Math.abs(Date.parse(times[i]) - truth) <= firstTrip, `${times[i]} is far off`));
  });
}

test("what the first release stored is sent, past an entry that is damaged", async (t) => {
  const { ride, open } = await cabWithRide(t);
  const stored = readFileSync(new URL("queue-v1.json", import.meta.url), "utf8").replaceAll("RIDE", ride);
  const queue = open({ name: "cab", storage: new Map(Object.entries(JSON.parse(stored))) });
  await queue.flush();
  assert.deepEqual([(await dispatcher.ride(ride)).state, queue.refused.map(({ error }) => error.code)], ["onboard", ["not_found"]]);
});
