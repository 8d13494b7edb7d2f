// Says what the markers mean, and how many vehicles there are of each.

import { byId, h, patch } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { drawMarker } from "../map/markers.js";
import { vehicleStates } from "./status.js";

/** @import { Look } from "../map/markers.js" */

const side = 22;
/** The others are listed only while there are some. @type {Look[]} */
const usual = ["carrying", "fetching", "idle", "waiting"];
const names = /** @type {[Look, string][]} */ ([
  ...Object.entries(vehicleStates).map(([look, { text }]) => [look, text]), ["waiting", "Rider waiting"], ["stranded", "In trouble"],
]);

/** @param {import("./fleet.js").Fleet} fleet @param {{look: Look}[]} riders @param {import("../map/palette.js").Palette} palette */
export function showLegend(fleet, riders, palette) {
  /** @type {Partial<Record<Look, number>>} */
  const counts = {};
  for (const markers of [fleet.vehicles.values(), riders]) for (const { look } of markers) counts[look] = (counts[look] ?? 0) + 1;
  const listed = names.filter(([look]) => counts[look] || usual.includes(look));
  patch(byId("legend"), ...listed.map(([look, name]) =>
    h("li", { "data-key": look }, h("canvas", { width: 2 * side, height: 2 * side, "aria-hidden": "true" }), look in vehicleStates && h("b", {}, number(counts[look] ?? 0)), name)));
  byId("legend").querySelectorAll("canvas").forEach((canvas, i) => {
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.reset();
    context.scale(2, 2);
    Object.assign(context, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
    drawMarker(context, palette, { look: listed[i][0], heading: 45 }, side / 2, side / 2, 7);
  });
}
