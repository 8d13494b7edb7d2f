// What the driver sees: the map, and under it the one sheet that matters now.

import { byId, h, patch } from "../lib/dom.js";
import { jobOf } from "../lib/legs.js";
import { toast } from "../lib/notices.js";
import { pause } from "../lib/stream.js";
import { button, loading, problem } from "../lib/widgets.js";
import { Work } from "../lib/work.js";
import { Beacon } from "./beacon.js";
import { Chart } from "./chart.js";
import { offerSheet } from "./offer.js";
import { PositionPicker } from "./pickers.js";
import { idleSheet, leavingSheet, offlineSheet } from "./resting.js";
import { Shift } from "./shift.js";
import { stopSheet } from "./stops.js";

/** What is to be read, and under it what can be pressed. A new key is a new sheet. @typedef {{key: string, news: string, body: Child[], actions: Child[]}} Sheet */
/** @import { Child } from "../lib/dom.js" */
/** @import { DestinationPicker } from "./pickers.js" */

/** A new sheet takes no taps for so many milliseconds: they were meant for the one before. */
const settling = 500;

export class Cab {
  work = new Work(() => this.render());
  /** @type {DestinationPicker | PositionPicker | undefined} */
  #picker;
  /** Is set while the driver is asked whether to leave. @type {(() => Promise<void>) | undefined} */
  #leave;
  #key = "";
  #settled = true;
  /** @type {Api.Itinerary | undefined} */
  #before;

  /** @param {Api.Session} session */
  constructor(session) {
    this.demo = Boolean(session.demo);
    this.chart = new Chart(session);
    this.shift = new Shift(session, () => this.#update());
    this.beacon = new Beacon(() => this.shift.reload());
    this.chart.map.onclick = (pixel) => this.#picker?.pick(this.chart.map.view.pointAt(pixel));
    setInterval(() => this.shift.itinerary?.offers.length && this.render(), 200);
    this.render();
  }

  /** @param {DestinationPicker | PositionPicker | undefined} picker */
  pickWith(picker) {
    [this.#picker, this.chart.pin, this.chart.held] = [picker, undefined, Boolean(picker)];
    this.chart.map.surface.dataset.cursor = picker ? "pick" : "";
    this.chart.map.redraw();
    this.render();
  }

  /** @param {(() => Promise<void>) | undefined} leave */
  confirmLeaving(leave) {
    this.#leave = leave;
    this.render();
  }

  #update() {
    const { itinerary, active } = this.shift;
    if (!itinerary) return;
    this.beacon.share(active && !this.demo);
    this.chart.show(itinerary);
    if (this.#before && !this.work.busy) tellOfLosses(this.#before, itinerary);
    this.#before = itinerary;
    this.render();
  }

  /** @returns {Sheet} */
  #sheet() {
    const { itinerary, added, online } = this.shift;
    if (this.#leave) return leavingSheet(this, this.#leave);
    if (!itinerary) return added ? { key: "loading", news: "", body: [loading("Loading your plan")], actions: [] } : offlineSheet(this);
    if (itinerary.offers.length > 0) return offerSheet(this, itinerary.offers[0]);
    if (this.#picker) return this.#picker.sheet();
    if (itinerary.legs[0]?.stop) return stopSheet(this, itinerary.legs);
    return online ? idleSheet(this, itinerary) : offlineSheet(this);
  }

  render() {
    const { key, news, body, actions } = this.#sheet();
    if (key !== this.#key) this.#turnTo(key, news);
    const lost = this.beacon.fault && !this.#picker && !key.startsWith("offer");
    patch(byId("sheet"),
      h("div", { class: "stack body", "data-key": key }, ...body,
        lost && h("div", { class: "stack" }, problem(this.beacon.fault), button("Set it on the map", () => this.pickWith(new PositionPicker(this))))),
      h("div", { class: "stack actions", "data-settling": !this.#settled }, this.work.problem(), ...actions));
  }

  /** @param {string} key @param {string} news */
  async #turnTo(key, news) {
    [this.#key, this.#settled] = [key, false];
    if (!this.work.busy) this.work.clear();
    patch(byId("news"), news);
    if (key.startsWith("offer") && navigator.userActivation?.hasBeenActive) navigator.vibrate?.([200, 100, 200]);
    await pause(settling);
    this.#settled ||= key === this.#key;
    this.render();
  }
}

/** Says so when an offer or a job has gone without the driver's doing. @param {Api.Itinerary} before @param {Api.Itinerary} now */
function tellOfLosses(before, now) {
  const jobs = new Set(now.legs.map(jobOf));
  const [offer] = before.offers;
  if (before.legs.some((leg) => leg.stop && !jobs.has(jobOf(leg)))) toast("A stop was taken off your plan.");
  else if (offer && !now.offers.some(({ id }) => id === offer.id) && !jobs.has(offer.ride ?? offer.task)) toast("The offer has lapsed.");
}
