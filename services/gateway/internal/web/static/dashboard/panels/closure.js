// Closes streets and opens them again, and shows what that does to the plans that ran through them.

import { call, path, streetAt, uniqueKey } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { count, duration, street, timeOfDay } from "../../lib/format.js";
import { toast } from "../../lib/notices.js";
import { oneAtATime } from "../../lib/stream.js";
import { button, choice, hint, row } from "../../lib/widgets.js";
import { Panel } from "./panel.js";
import { Plans } from "./plans.js";

/** The names of the reports that this panel makes begin so. */
const prefix = "closure-";

/** @param {Api.Street} block */
const keyOf = ({ edges }) => edges.map(({ from, to }) => `${from} ${to}`).sort().join();

export class ClosurePanel extends Panel {
  /** Those that are about to be closed. @type {Api.Street[]} */
  #blocks = [];
  #name = "";
  /** For how long; 0 is until they are opened. */
  #seconds = 0;
  #plans = new Plans();
  #findPlans = oneAtATime(async () => {
    await this.#plans.find(this.desk.fleet, this.#blocks.map((block) => block.geometry.coordinates));
    this.desk.refresh();
  }, (error) => this.work.fail(error));
  #followPlans = oneAtATime(() => this.#plans.follow().then(() => this.desk.map.redraw()), () => {});

  title() { return "Street closures"; }

  picksPoints() { return true; }

  /** @param {LonLat} point */
  async pick(point) {
    try {
      const block = await streetAt(point, true);
      const others = this.#blocks.filter((other) => keyOf(other) !== keyOf(block));
      if (block.edges.length > 0) this.#choose(others.length < this.#blocks.length ? others : [...others, block]);
    } catch (error) {
      this.work.fail(error);
    }
  }

  update() { this.#followPlans(); }

  /** @param {Api.Street[]} blocks */
  #choose(blocks) {
    [this.#blocks, this.#name] = [blocks, prefix + uniqueKey()];
    this.work.clear();
    this.desk.refresh();
    this.#findPlans();
  }

  async #shut() {
    const edges = this.#blocks.flatMap((block) => block.edges).map((edge) => ({ ...edge, closed: true }));
    await this.#findPlans();
    await call("PUT", path`/v1/traffic/${this.#name}`, { edges, expires_in_seconds: this.#seconds || undefined });
    toast(`${street(this.#blocks[0].name)} is closed.`);
    this.#blocks = [];
    await Promise.all([this.desk.traffic.reload(), this.#followPlans()]);
  }

  /** @param {Api.Report} report */
  async #lift(report) {
    await call("DELETE", path`/v1/traffic/${report.name}`);
    toast(report.closed.length > 0 ? `${street(report.street)} is open again.` : "The report is lifted.");
    await Promise.all([this.desk.traffic.reload(), this.#followPlans()]);
  }

  render() {
    const [blocks, { reports }, plans] = [this.#blocks, this.desk.traffic, this.#plans.shown.length];
    return [
      blocks.length === 0 ? hint("Click a street on the map to close that block. More clicks add more blocks.") : h("div", { class: "stack" },
        h("b", { class: "wrap" }, `${[...new Set(blocks.map(({ name }) => street(name)))].join(", ")} · ${count(blocks.length, "block")}`),
        choice("Closed for", [0, 900, 3600, 4 * 3600].map((n) => [n, n ? duration(n) : "As long as it takes"]), this.#seconds, (n) => { this.#seconds = n; }),
        row(button("Clear", () => this.#choose([])), this.work.button("Close street", () => this.#shut(), "primary"))),
      plans > 0 && hint(`The map shows ${count(plans, "nearby plan")} that ${blocks.length > 0 ? "would have to bend" : "ran through it"}.`),
      this.work.problem(),
      h("h3", {}, "In force"),
      reports.length === 0 ? hint("Every street is open.") : h("ul", {}, ...reports.map((report) => this.#item(report))),
    ];
  }

  /** @param {Api.Report} report */
  #item(report) {
    const closes = report.closed.length > 0;
    const detail = [!report.name.startsWith(prefix) && report.name, closes ? "Closed" : "Other speeds", report.expires_at && `until ${timeOfDay(report.expires_at)}`];
    return h("li", { class: "item", "data-key": report.name },
      h("button", { class: "what", title: "Show it on the map", onclick: () => this.desk.map.show([...report.closed, ...report.changed].flat()) },
        h("b", {}, street(report.street)), h("small", {}, detail.filter(Boolean).join(" · "))),
      this.work.button(closes ? "Open again" : "Lift", () => this.#lift(report)));
  }

  /** @returns {[string, string][]} */
  vehicles() { return this.#plans.shown.map(({ vehicle }) => [vehicle, vehicle]); }

  /** @param {import("../../map/pen.js").Pen} pen */
  drawGround(pen) {
    pen.route(this.#plans.shown.map(({ way }) => way), "route");
    pen.tape(this.#blocks.map((block) => block.geometry.coordinates), "home");
  }
}
