// The traffic reports in force, and how they look on the map.

import { call } from "../lib/api.js";
import { secondsUntil } from "../lib/clock.js";
import { oneAtATime } from "../lib/stream.js";
import { pointHalfway } from "../map/geo.js";

export class Traffic {
  /** @type {Api.Report[]} */
  reports = [];
  #failed = false;

  /** @param {() => void} changed */
  constructor(changed) {
    this.reload = oneAtATime(async () => {
      this.#failed = false;
      this.reports = (await call("GET", "/v1/map/traffic")).reports;
      changed();
    }, () => { this.#failed = true; });
  }

  /** Whether they are worth fetching again, even though no road has changed. */
  get outdated() { return this.#failed || this.reports.some((report) => report.expires_at && secondsUntil(report.expires_at) < 0); }

  /** Where the sign of each closure stands. */
  get barriers() {
    return this.reports.filter(({ closed }) => closed.length > 0).map((report) => ({ report, point: pointHalfway(report.closed[0]) }));
  }

  /** @param {import("../map/pen.js").Pen} pen */
  draw(pen) {
    pen.trail(this.reports.flatMap((report) => report.changed), "pickup");
    pen.tape(this.reports.flatMap((report) => report.closed), "trouble");
    for (const { point } of this.barriers) pen.barrier(point);
  }
}
