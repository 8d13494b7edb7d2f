// The sample apps, as the docs have them, run on the package as npm packs it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { Client } from "../src/hailway.js";
import { Network } from "./network.js";
import { dispatcher, serverURL, tokenFor, trip, until, untilState } from "./world.js";

const app = mkdtempSync(`${tmpdir()}/app-`);
after(() => rmSync(app, { recursive: true }));

test("the package installs, and has the modules that the server serves", async () => {
  const npm = (...words) => String(execFileSync("npm", [...words, "--silent", "--offline", "--cache", `${app}/cache`], { cwd: app })).trim();
  npm("install", "--prefix", app, "--no-audit", "--no-fund", npm("pack", process.cwd()));
  const installed = `${app}/node_modules/@hailway/client`;
  for (const name of readdirSync("src")) {
    assert.equal(await (await fetch(`${serverURL}/client/${name}`)).text(), readFileSync(`${installed}/src/${name}`, "utf8"));
    assert.ok(readdirSync(`${installed}/types`).includes(name.replace(/js$/, "d.ts")));
  }
  symlinkSync(`${process.env.HAILWAY_NODE_MODULES}/@nats-io`, `${app}/node_modules/@nats-io`);
});

const admin = new Client({ url: serverURL, token: await tokenFor("admin", "root") });
const samples = [
  { page: "api.md", server: serverURL, address: "localhost:8080", pickup: "/pickup" },
  { page: "nats.md", server: process.env.NATS_URL, address: "127.0.0.1:4222", pickup: "cab-7.pickup" },
];

for (const { page, server, address, pickup } of samples) {
  test(`the app of ${page} takes an offer made during a cut, under a fresh token, and repeats a step`, async (t) => {
    const network = await Network.start(t, server);
    const { pickup: { lon, lat } } = await dispatcher.quote(trip);
    const source = readFileSync(`../../docs/${page}`, "utf8").match(/```js\n(.*?)```/s)[1];
    assert.ok(source.includes(address));
    writeFileSync(`${app}/driver.mjs`, source.replace(address, `127.0.0.1:${network.port}`).replace(/lon: [-\d.]+, lat: [-\d.]+/, `lon: ${lon}, lat: ${lat}`));
    const firstToken = await tokenFor("driver", "cab-7");
    writeFileSync(`${app}/driver.token`, `${firstToken}\n`);
    const driver = spawn(process.execPath, ["driver.mjs"], { cwd: app, stdio: ["ignore", "inherit", "inherit"] });
    t.after(async () => {
      driver.kill();
      await dispatcher.request("DELETE", "/v1/vehicles/cab-7");
    });
    await until(async () => (await dispatcher.vehicle("cab-7").catch(() => undefined))?.position);

    network.cut();
    await admin.request("POST", "/v1/revocations", { token: firstToken });
    writeFileSync(`${app}/driver.token`, `${await tokenFor("driver", "cab-7")}\n`);
    const ride = await dispatcher.book(trip);
    await untilState(ride.id, "offered");
    network.dropAnswer(pickup);
    network.mend();
    await untilState(ride.id, "complete");
    assert.ok(network.sent(pickup).length >= 2);
    assert.equal(driver.exitCode, null);
  });
}
