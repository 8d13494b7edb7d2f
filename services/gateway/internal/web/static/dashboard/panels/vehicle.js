// One vehicle, with its plan along the roads. A dispatcher may change its settings, report a breakdown, or remove it.

import { ApiError, call, explain, path, toPoint } from "../../lib/api.js";
import { secondsUntil } from "../../lib/clock.js";
import { h } from "../../lib/dom.js";
import { count, distance, duration } from "../../lib/format.js";
import { icon } from "../../lib/icons.js";
import { drawLegs, drawStops, jobOf, legCells, pointsOf } from "../../lib/legs.js";
import { toast } from "../../lib/notices.js";
import { oneAtATime } from "../../lib/stream.js";
import { badge, facts, hint, loading, problem } from "../../lib/widgets.js";
import { vehicleStatus } from "../status.js";
import { Actions } from "./actions.js";
import { Panel } from "./panel.js";
import { SettingsForm } from "./settings.js";
import { breakdown, noticeNote, troubleNote } from "./trouble.js";

/** @import { Pen } from "../../map/pen.js" */

export class VehiclePanel extends Panel {
  /** @type {Api.Itinerary | undefined} */
  #itinerary;
  /** Why the plan shown may be old. It is apart from the work's fault, which the next load must not clear. */
  #loadFault = "";
  /** It is set while the form is open. @type {SettingsForm | undefined} */
  #settings;
  #actions = new Actions(this.work, () => this.desk.refresh());
  #load = oneAtATime(async () => {
    const first = !this.#itinerary;
    /** @type {Api.Itinerary} */
    const itinerary = (this.#itinerary = await call("GET", path`/v1/vehicles/${this.id}/itinerary`));
    const { position } = itinerary.vehicle;
    this.#loadFault = "";
    this.desk.refresh();
    if (first && position) this.reveal([toPoint(position), ...pointsOf(itinerary.legs)]);
  }, (error) => {
    if (error instanceof ApiError && error.code === "not_found") this.#closeAsRemoved();
    this.#loadFault = explain(error);
    this.desk.refresh();
  });

  start() { this.#load(); }

  /** @param {Api.Frame} frame */
  update({ vehicles = [] }) {
    if (vehicles.some(({ id, removed }) => id === this.id && removed)) this.#closeAsRemoved();
    else this.#load();
  }

  title() { return this.desk.fleet.nameOf(this.id); }

  badge() {
    const vehicle = this.desk.fleet.vehicles.get(this.id);
    return vehicle && badge(vehicleStatus(vehicle).text, vehicleStatus(vehicle).tone);
  }

  render() {
    if (!this.#itinerary) return [this.#loadFault ? problem(this.#loadFault) : loading("Loading its plan")];
    if (this.#settings) return [this.work.problem(), this.#settings.render()];
    const { vehicle, legs, offers } = this.#itinerary;
    const age = vehicle.position && -secondsUntil(vehicle.position.time);
    const meters = legs.reduce((sum, leg) => sum + (leg.route?.meters ?? 0), 0);
    const names = [vehicle.label && vehicle.id, vehicle.plate, vehicle.driver_name, vehicle.managed && "Managed"].filter(Boolean);
    const offset = vehicle.position?.clock_offset_seconds ?? 0;
    return [
      troubleNote(vehicle.trouble),
      names.length > 0 && hint(names.join(" · ")),
      facts(["Seats taken", `${vehicle.seats - vehicle.free_seats} of ${vehicle.seats}`], ["To drive", legs.length > 0 ? distance(meters) : "–"],
        ["Last fix", age === null ? "none" : age < 5 ? "now" : `${duration(age)} ago`]),
      Boolean(vehicle.tags?.length) && hint(`Tags: ${vehicle.tags?.join(", ")}`),
      offset !== 0 && hint(`Its phone's clock is ${duration(Math.abs(offset))} ${offset > 0 ? "fast" : "slow"}, which is allowed for.`),
      vehicle.notices && h("div", {}, ...vehicle.notices.map(noticeNote)),
      offers.length > 0 && hint(`Its driver has ${count(offers.length, "offer")} to answer.`),
      legs.length === 0 ? hint("It has no stops to make.") : h("ol", { "aria-label": "Its stops" }, ...legs.map((leg, i) => this.#stop(leg, i))),
      this.#loadFault ? problem(this.#loadFault) : this.work.problem(),
      this.#actions.render(this.#actionsFor(vehicle)),
      this.desk.session.demo && h("a", { class: "button", href: path`/driver#vehicle=${this.id}`, target: "_blank" }, icon("phone"), "Drive it yourself"),
    ];
  }

  /** @param {Api.Vehicle} vehicle @returns {import("./actions.js").Action[]} */
  #actionsFor(vehicle) {
    const edit = async () => {
      this.#settings = new SettingsForm(vehicle, this.work, () => {
        this.#settings = undefined;
        this.work.clear();
        this.#load();
      });
    };
    const remove = async () => {
      await call("DELETE", path`/v1/vehicles/${this.id}`);
      this.#closeAsRemoved();
    };
    return [
      { label: "Settings", run: edit },
      ...(vehicle.online || vehicle.plan.length > 0 ? [breakdown(this.id, this.title())] : []),
      { label: "Remove", tone: "danger", question: `Remove ${this.title()} from the fleet? Its waiting rides get other vehicles.`, run: remove },
    ];
  }

  #closeAsRemoved() {
    if (this.signal.aborted) return;
    toast(`${this.#itinerary?.vehicle.label ?? this.id} has been removed.`);
    this.desk.open(undefined);
  }

  /** @param {Api.Leg} leg @param {number} index */
  #stop(leg, index) {
    const job = jobOf(leg);
    return h("li", {}, job
      ? h("button", { class: "item", onclick: () => this.desk.choose(leg.stop?.ride ? "ride" : "task", job) }, ...legCells(leg, index))
      : h("div", { class: "item" }, ...legCells(leg, index)));
  }

  /** @returns {[string, string][]} */
  vehicles() { return [[this.id, this.title()]]; }

  /** @param {Pen} pen */
  drawGround(pen) { drawLegs(pen, this.#itinerary?.legs ?? []); }

  /** @param {Pen} pen */
  drawLive(pen) { drawStops(pen, this.#itinerary?.legs ?? []); }
}
