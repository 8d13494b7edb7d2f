// The live figures, each with a chart of how it came about.

import { byId, h, patch, svg } from "../lib/dom.js";
import { duration, number, stopwatch } from "../lib/format.js";

const [width, height] = [120, 30];

/** @param {Api.Figures | undefined} figures is undefined until the first come. */
export function showFigures(figures) {
  const history = figures?.history;
  const span = history ? duration(history.step_seconds * (history.waiting.length - 1)) : "";
  /** @param {string} name @param {string | null | undefined} value @param {string | undefined} note @param {(number | null)[]} values */
  const tile = (name, value, note, values = []) => h("section", { class: "figure", "aria-label": name },
    h("h2", {}, name), h("b", {}, value ?? "–"), h("small", {}, note ?? "\u00a0"), chart(values, `${name} over the last ${span}`));
  const { mean_wait_seconds: wait = null, occupancy = null, on_time_share: onTime = null } = figures ?? {};
  patch(byId("figures"),
    tile("Waiting", figures && number(figures.waiting), figures && `${number(figures.unassigned)} without a vehicle`, history?.waiting),
    tile("Served", figures && number(figures.served), figures && `${number(figures.unserved)} unserved · last hour`, history?.served),
    tile("On time", onTime === null ? null : `${Math.floor(Math.round(1000 * onTime) / 10)}%`, figures && `${number(figures.late)} late`, history?.on_time_share),
    tile("Mean wait", wait === null ? null : stopwatch(wait), figures && "min · last hour", history?.mean_wait_seconds),
    tile("Occupancy", occupancy?.toFixed(2), figures && `${number(figures.aboard)} on board`, history?.occupancy));
}

/** Returns a line from a baseline of zero. It passes over the values that are not known. @param {(number | null)[]} values @param {string} label */
function chart(values, label) {
  const top = Math.max(1, ...values.map((value) => value ?? 0));
  const points = values.flatMap((value, i) => (value === null ? [] : [[i * width / (values.length - 1), height - 1 - (height - 3) * value / top]]));
  const line = points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", role: "img", "aria-label": label },
    svg("title", {}, label),
    line && svg("path", { class: "under", d: `${line}V${height}H${points[0][0].toFixed(1)}z` }),
    line && svg("path", { class: "line", d: line }));
}
