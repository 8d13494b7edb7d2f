// Finds where several people should meet, and shows each one's way there.

import { call, streetAt, toPlace, toPoint } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { count, stopwatch, street } from "../../lib/format.js";
import { oneAtATime } from "../../lib/stream.js";
import { button, choice, hint, loading, row } from "../../lib/widgets.js";
import { apart } from "../../map/geo.js";
import { pinHeight } from "../../map/pen.js";
import { nameOf } from "../directories.js";
import { Panel } from "./panel.js";

/** @import { Pen } from "../../map/pen.js" */

const pinRadius = 13;

export class MeetingPanel extends Panel {
  /** @type {LonLat[]} */
  #people = [];
  #terms = { directory: "", objective: "max", profile: "car" };
  /** @type {(Api.Meeting & {name: string})[] | undefined} */
  #places;
  #chosen = 0;
  /** @type {LonLat[][]} */
  #ways = [];
  #search = oneAtATime(() => this.#fetchPlaces(), (error) => this.work.fail(error));
  #route = oneAtATime(() => this.#fetchWays(), (error) => this.work.fail(error));

  title() { return "Where to meet"; }

  start() { this.desk.directories.reload(); }

  picksPoints() { return true; }

  /** @param {LonLat} point @param {import("../../map/geo.js").XY} pixel */
  pick(point, { x, y }) {
    const others = this.#people.filter((person) => apart(this.desk.map.view.locate(person), { x, y: y + pinHeight }) > pinRadius);
    this.#change(others.length < this.#people.length ? others : [...others, point]);
  }

  /** @param {LonLat[]} people @param {object} terms */
  #change(people, terms = {}) {
    [this.#people, this.#places, this.#chosen, this.#ways] = [[...people], undefined, 0, []];
    Object.assign(this.#terms, terms);
    this.work.clear();
    this.desk.refresh();
    this.#search();
  }

  async #fetchPlaces() {
    const [people, { directory }] = [this.#people, this.#terms];
    if (people.length < 2) return;
    /** @type {{places: Api.Meeting[]}} */
    const { places } = await call("POST", "/v1/meetings", { from: people.map(toPlace), ...this.#terms, directory: directory || undefined, k: 3 });
    const names = await Promise.all(places.map((place) => (directory ? nameOf(place) : streetAt(toPoint(place)).then(({ name }) => street(name), () => street("")))));
    if (people !== this.#people) return;
    this.#places = places.map((place, i) => ({ ...place, name: names[i] }));
    this.desk.refresh();
    this.#route();
  }

  async #fetchWays() {
    const [people, place] = [this.#people, this.#places?.[this.#chosen]];
    if (!place) return;
    const to = toPlace(toPoint(place));
    const routes = await Promise.all(people.map((person) => call("POST", "/v1/route", { from: toPlace(person), to, profile: this.#terms.profile })));
    if (people === this.#people) this.#ways = routes.map((route) => route.geometry.coordinates);
    this.desk.map.redraw();
  }

  render() {
    const [people, terms] = [this.#people, this.#terms];
    /** @type {[string, string][]} */
    const directories = (this.desk.directories.all ?? []).map(({ name }) => [name, name]);
    return [
      hint(people.length < 2 ? "Click the map where each person is, two or more." : `${count(people.length, "pin")}. Click the map to add one, or a pin to remove it.`),
      row(
        choice("Meet at", [["", "Any junction"], ...directories], terms.directory, (directory) => this.#change(people, { directory })),
        choice("They go", [["car", "By car"], ["foot", "On foot"]], terms.profile, (profile) => this.#change(people, { profile }))),
      choice("Best is", [["max", "The earliest that all are there"], ["sum", "The least travel in all"]], terms.objective, (objective) => this.#change(people, { objective })),
      this.work.problem() || (people.length >= 2 && this.#ranking()),
      people.length > 0 && button("Start again", () => this.#change([])),
    ];
  }

  #ranking() {
    if (!this.#places) return loading("Searching");
    if (this.#places.length === 0) return hint("There is no place that all of them can reach.");
    /** @param {number} index */
    const choose = (index) => {
      this.#chosen = index;
      this.desk.refresh();
      this.#route();
    };
    return h("ol", { "aria-label": "The best first" }, ...this.#places.map(({ name, seconds, each }, i) =>
      h("li", {}, h("button", { class: "item", "aria-current": i === this.#chosen && "true", onclick: () => choose(i) },
        h("span", { class: "marker place" }, i + 1),
        h("span", { class: "what" }, h("b", {}, name), h("small", {}, each.map(stopwatch).join(" · "))),
        h("span", { class: "when" }, h("b", {}, stopwatch(seconds)))))));
  }

  /** @param {Pen} pen */
  drawGround(pen) { pen.route(this.#ways, "place"); }

  /** @param {Pen} pen */
  drawLive(pen) {
    const place = this.#places?.[this.#chosen];
    for (const person of this.#people) pen.pin(person, "home", "•");
    if (!place) return;
    pen.pin(toPoint(place), "place", `${this.#chosen + 1}`);
    pen.tag(pen.view.locate(toPoint(place)), place.name, 34);
    this.#people.forEach((person, i) => pen.tag(pen.view.locate(person), stopwatch(place.each[i]), 34));
  }
}
