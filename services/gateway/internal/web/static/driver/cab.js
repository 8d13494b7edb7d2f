// What the driver sees: the notices, the map with the next turn, and under it the one sheet that matters now.

import { explain, toPoint } from "../lib/api.js";
import { byId, h, patch } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { isConnected } from "../lib/notices.js";
import { button, loading, problem } from "../lib/widgets.js";
import { Work } from "../lib/work.js";
import { Beacon } from "./beacon.js";
import { buzz } from "./buzz.js";
import { Chart } from "./chart.js";
import { nextTurn } from "./directions.js";
import { TapGuard } from "./guard.js";
import { Inbox } from "./inbox.js";
import { messageList } from "./messages.js";
import { OfferCard } from "./offer.js";
import { PositionPicker } from "./pickers.js";
import { metersAlong, metersBetween } from "./progress.js";
import { questionSheet } from "./questions.js";
import { idleSheet, offlineSheet } from "./resting.js";
import { now } from "./session.js";
import { Shift } from "./shift.js";
import { stopSheet } from "./stops.js";

/** What is to be read, and under it what can be pressed. A new key is a new sheet. @typedef {{key: string, news: string, body: Child[], actions: Child[]}} Sheet */
/** @import { Child } from "../lib/dom.js" */
/** @import { DestinationPicker } from "./pickers.js" */
/** @import { Question } from "./questions.js" */

/** For so many milliseconds a new sheet takes no taps, and the one after a step, whose button lies where the last one did. */
const settling = 800;
const settlingAfterStep = 1500;
/** A step that has waited for so many milliseconds is worth a word. */
const slowStep = 2000;
/** Nearer than so many metres, the vehicle is there. */
const thereMeters = 25;

export class Cab {
  /** Each sheet has its own, so that a request which hangs locks no other. */
  work = new Work(() => this.render());
  /** Is called when the page could be loaded anew without the driver losing anything. */
  onrest = () => {};
  /** Is called when the server is back, perhaps in a new version. */
  onreconnect = () => {};
  /** @type {DestinationPicker | PositionPicker | undefined} */
  #picker;
  /** The open question. One about a stop has the key of that stop's sheet, and closes with it. @type {{read: () => Question, about?: string} | undefined} */
  #question;
  #sheetGuard = new TapGuard(() => this.render());
  #inboxGuard = new TapGuard(() => this.render());
  #offers = new OfferCard(this);

  /** @param {Api.Session} session */
  constructor(session) {
    this.demo = Boolean(session.demo);
    this.chart = new Chart(session);
    this.inbox = new Inbox(session.subject, buzz);
    this.beacon = new Beacon((fix) => this.shift.queue.fix(fix), () => this.#update());
    this.shift = new Shift(session, this.inbox, {
      changed: () => this.#update(),
      located: (rejection) => this.beacon.answered(rejection),
      reconnected: () => {
        this.beacon.repeat();
        this.onreconnect();
      },
    });
    this.chart.map.onclick = (pixel) => this.#picker?.pick(this.chart.map.view.pointAt(pixel));
    setInterval(() => this.shift.active && this.render(), 1000);
    this.#update();
  }

  /** Where the vehicle is: by the phone, or else by the server. */
  get position() { return this.beacon.fix ?? this.shift.itinerary?.vehicle.position ?? undefined; }

  get here() { return this.position && toPoint(this.position); }

  /** The leg that is being driven. */
  get leg() { return this.shift.itinerary?.legs[0] ?? this.shift.itinerary?.move_to; }

  /** The metres of that leg that lie behind. Undefined if the vehicle is off it, and the server cannot route it afresh. */
  get along() {
    if (!this.leg?.route || !this.here) return undefined;
    return metersAlong(this.leg.route, this.here) ?? (isConnected() ? 0 : undefined);
  }

  /** Whether the vehicle is at the end of that leg. */
  get there() {
    const end = this.leg?.stop ? toPoint(this.leg.stop.place) : this.leg?.route?.geometry.coordinates.at(-1);
    return Boolean(end && this.here && metersBetween(this.here, end) < thereMeters);
  }

  /** @param {import("/client/hailway.js").Step} step */
  step(step) {
    this.#sheetGuard.hold(settlingAfterStep);
    this.shift.step(step);
  }

  /** @param {DestinationPicker | PositionPicker | undefined} picker */
  pickWith(picker) {
    [this.#picker, this.chart.pin, this.chart.held] = [picker, undefined, Boolean(picker)];
    this.chart.map.surface.dataset.cursor = picker ? "pick" : "";
    this.chart.map.redraw();
    this.render();
  }

  /** Opens a question, or closes it. @param {(() => Question) | undefined} read */
  ask(read) {
    this.#question = read && { read };
    this.render();
  }

  /** Opens a question that holds only while the next step is the same. @param {() => Question} read */
  askAtStop(read) {
    this.#question = { read, about: this.#planSheet().key };
    this.render();
  }

  #update() {
    const { itinerary, active } = this.shift;
    this.beacon.share(active && !this.demo, Boolean(this.leg?.stop));
    if (itinerary && !itinerary.vehicle.position && isConnected()) this.beacon.repeat();
    if (itinerary) this.chart.show(this.#offers.offer?.legs, itinerary.move_to && itinerary.legs.length === 0 ? [itinerary.move_to] : itinerary.legs, this.position);
    this.render();
  }

  /** @returns {Sheet} */
  #planSheet() {
    const { itinerary, added, online } = this.shift;
    if (!itinerary) return added ? { key: "loading", news: "", body: [loading("Loading your plan")], actions: [] } : offlineSheet(this);
    const stop = itinerary.legs[0]?.stop;
    if (stop) return stopSheet(this, itinerary.legs, stop);
    return online ? idleSheet(this, itinerary) : offlineSheet(this);
  }

  #sheet() {
    const plan = this.#planSheet();
    if (this.#question?.about && this.#question.about !== plan.key) this.#question = undefined;
    return this.#question ? questionSheet(this, this.#question.read()) : this.#picker?.sheet() ?? plan;
  }

  render() {
    const { key, news } = this.#sheet();
    if (this.#sheetGuard.turnTo(key, settling)) this.work = new Work(() => this.render());
    const { body, actions } = this.#sheet(); // whose buttons belong to that work
    patch(byId("news"), news);
    patch(byId("sheet"),
      this.#offers.render(),
      h("div", { class: "stack body", "data-key": key }, ...body, ...this.#faults()),
      this.#sheetGuard.wrap("stack actions", this.work.problem(), ...actions));
    this.#renderAboveMap();
    const resting = (key === "idle" || key === "offline") && !this.#offers.offer && !this.work.busy;
    if (resting && !this.beacon.byHand && this.shift.unsent.length === 0) this.onrest();
  }

  #faults() {
    const trouble = this.shift.itinerary?.vehicle.trouble;
    const lost = this.beacon.fault && !this.#picker && !this.#question;
    return [
      trouble && isConnected() && problem(explain(trouble.text)),
      lost && h("div", { class: "stack" }, problem(this.beacon.fault), button("Set it on the map", () => this.pickWith(new PositionPicker(this)))),
    ];
  }

  #renderAboveMap() {
    const { leg, along, inbox: { messages }, shift: { unsent, queue } } = this;
    const waiting = unsent.length > 0 && (!isConnected() || queue.error || now() - Date.parse(unsent[0].time) > slowStep);
    patch(byId("unsent"), waiting && h("p", {}, `${count(unsent.length, "step")} kept on this phone, to be sent.${queue.durable ? "" : " Keep this page open."}`));
    this.#inboxGuard.turnTo(JSON.stringify(messages.map(({ topic, title }) => topic + title)), settling);
    patch(byId("notices"), messages.length > 0 && this.#inboxGuard.wrap("inbox", ...messageList(this)));
    patch(byId("turn"), leg && along !== undefined && !leg.arrived && !this.there && !this.#picker && nextTurn(leg, along));
  }
}
