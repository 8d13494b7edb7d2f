// In a demo, a dispatcher's token takes over one simulated vehicle. The simulator steers, and the user does the rest.

import { call, path } from "../lib/api.js";
import { byId, h } from "../lib/dom.js";
import { linked, showGate } from "../lib/signin.js";
import { recall, remember } from "../lib/storage.js";
import { field, form, hint } from "../lib/widgets.js";

/** A takeover lasts two minutes, and a tab in the background may wake only once a minute. */
const renewalMilliseconds = 30_000;

/** Returns the dashboard's token, which serves if the page has none, or if a link names a vehicle. */
export function spareToken() {
  if (linked("vehicle")) remember("driver", "");
  return recall("dispatcher");
}

/** Returns a driver's token. @param {Api.Session} session @param {string} token */
export async function admit({ role, demo }, token) {
  if (role === "driver") return token;
  if (!demo || role === "rider") throw new Error(`that token is ${role === "admin" ? "an" : "a"} ${role}'s, and this page needs a driver's`);
  return (await take(linked("vehicle") || await chooseVehicle())).token;
}

/** @param {string} vehicle */
const take = (vehicle) => call("PUT", path`/v1/demo/takeovers/${vehicle}`);

/** @returns {Promise<string>} */
async function chooseVehicle() {
  /** @type {{vehicles: Api.Vehicle[]}} */
  const { vehicles } = await call("GET", "/v1/vehicles?limit=100");
  const busyFirst = vehicles.filter(({ online }) => online).sort((a, b) => Math.sign(b.plan.length) - Math.sign(a.plan.length));
  return new Promise((resolve) => showGate("Drive in the demo",
    hint("Take over a simulated vehicle. It steers itself; you answer its offers and make its stops."),
    form(() => resolve(/** @type {HTMLSelectElement} */ (byId("choice")).value),
      field("Vehicle", h("select", { id: "choice", required: true },
        ...busyFirst.map(({ id, plan }) => h("option", { value: id }, `${id} · ${plan.length > 0 ? "has stops to make" : "free"}`)))),
      h("button", { class: "button primary" }, "Take over"))));
}

/** Keeps a vehicle for as long as the page is open. @param {string} vehicle */
export function holdOn(vehicle) {
  const renew = () => take(vehicle).catch(() => {}); // the page says so itself when the server is away
  renew();
  setInterval(renew, renewalMilliseconds);
}

/** Leaves a vehicle to the simulator, online as it was found. @param {import("./shift.js").Shift} shift */
export async function handBack(shift) {
  if (!shift.online) await shift.set({ online: true });
  await call("DELETE", path`/v1/demo/takeovers/${shift.id}`);
}
