// Posts a task, whose area is drawn on the map as a circle or corner by corner.

import { call, toPlace, uniqueKey } from "../../lib/api.js";
import { now } from "../../lib/clock.js";
import { h } from "../../lib/dom.js";
import { distance, duration } from "../../lib/format.js";
import { button, choice, field, form, hint, row } from "../../lib/widgets.js";
import { metersBetween, outline } from "../../map/geo.js";
import { Panel } from "./panel.js";

/** The radii of a circle, in metres: before its edge is clicked, and the least. */
const usualRadius = 200;
const leastRadius = 20;

export class PostingPanel extends Panel {
  /** @type {"circle" | "polygon"} */
  #shape = "circle";
  /** A circle's centre and a point of its edge, or the corners of a polygon. @type {LonLat[]} */
  #points = [];
  #terms = { title: "", dwell_seconds: 60, workers: 1 };
  #dueSeconds = 3600;
  /** What was last sent. A second try sends the same, and so posts no second task. @type {{draft: string, key: string, deadline: string} | undefined} */
  #sent;

  title() { return "Post a task"; }

  picksPoints() { return true; }

  /** @param {LonLat} point */
  pick(point) { this.#draw(this.#shape === "circle" && this.#points.length === 2 ? [point] : [...this.#points, point]); }

  /** @param {LonLat[]} points */
  #draw(points) {
    this.#points = points;
    this.work.clear();
    this.desk.refresh();
  }

  /** @param {LonLat[]} points @returns {Api.Area | undefined} */
  #area(points) {
    if (this.#shape === "polygon") return points.length < 3 ? undefined : { polygon: { type: "Polygon", coordinates: [[...points, points[0]]] } };
    const [center, edge] = points;
    return center && { center: toPlace(center), radius_meters: edge ? Math.max(leastRadius, Math.round(metersBetween(center, edge))) : usualRadius };
  }

  async #post() {
    const request = { area: this.#area(this.#points), ...this.#terms };
    const draft = JSON.stringify([request, this.#dueSeconds]);
    if (this.#sent?.draft !== draft) this.#sent = { draft, key: uniqueKey(), deadline: new Date(now() + 1000 * this.#dueSeconds).toISOString() };
    const task = await call("POST", "/v1/tasks", { ...request, deadline: this.#sent.deadline }, { headers: { "Idempotency-Key": this.#sent.key } });
    this.desk.choose("task", task.id);
  }

  #advice() {
    const clicks = this.#points.length;
    if (this.#shape === "polygon") return clicks < 3 ? "Click the area's corners on the map, three or more." : `It has ${clicks} corners. Click to add another.`;
    const radius = distance(this.#area(this.#points)?.radius_meters ?? 0);
    return ["Click the middle of the area on the map.", `Now click its edge, or keep a radius of ${radius}.`, `Its radius is ${radius}. Click to begin again.`][clicks];
  }

  render() {
    const [terms, ready] = [this.#terms, this.#area(this.#points)];
    return [form(() => ready && this.work.run(() => this.#post()),
      hint(this.#advice()),
      row(
        choice("Area", [["circle", "Circle"], ["polygon", "Polygon"]], this.#shape, (shape) => {
          this.#shape = shape;
          this.#draw([]);
        }),
        button("Undo a click", () => this.#draw(this.#points.slice(0, -1)), { disabled: this.#points.length === 0 })),
      field("What is to be done", h("input", {
        required: true, autocomplete: "off", placeholder: "Photograph the roadworks", oninput: (event) => { terms.title = event.target.value.trim(); },
      })),
      row(
        choice("Due in", [900, 1800, 3600, 4 * 3600].map((n) => [n, duration(n)]), this.#dueSeconds, (n) => { this.#dueSeconds = n; }),
        choice("Takes", [0, 60, 300, 900].map((n) => [n, duration(n)]), terms.dwell_seconds, (n) => { terms.dwell_seconds = n; }),
        choice("Vehicles", [1, 2, 3, 5].map((n) => [n, `${n}`]), terms.workers, (n) => { terms.workers = n; })),
      this.work.problem(),
      h("button", { class: "button primary", "aria-disabled": (!ready || this.work.busy) && "true" }, "Post task"))];
  }

  /** @param {import("../../map/pen.js").Pen} pen @param {LonLat | undefined} pointer */
  drawLive(pen, pointer) {
    const growing = pointer && this.#points.length > 0 && this.#points.length < (this.#shape === "circle" ? 2 : 3);
    const points = growing ? [...this.#points, pointer] : this.#points;
    const area = this.#area(points);
    pen.area(area ? outline(area) : [points], "task", true);
    for (const point of this.#points) pen.dot(point, "task", 4);
  }
}
