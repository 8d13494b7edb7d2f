// The next turn, and the link to the phone's own navigation.

import { h, svg } from "../lib/dom.js";
import { distance } from "../lib/format.js";

/** How far each of OSRM's modifiers turns, in degrees to the right. @type {Record<string, number | undefined>} */
const angles = { "slight right": 45, right: 90, "sharp right": 135, "slight left": -45, left: -90, "sharp left": -135 };

/** @param {Api.Turn} turn */
function instruction({ type, modifier, exit }) {
  const side = modifier.endsWith("left") ? "left" : "right";
  if (modifier === "uturn") return "Turn round";
  switch (type) {
    case "roundabout": return exit ? `Take exit ${exit} at the roundabout` : "Enter the roundabout";
    case "exit roundabout": return "Leave the roundabout";
    case "fork": return `Keep ${side}`;
    case "merge": return `Merge ${side}`;
    case "off ramp": return `Take the exit on the ${side}`;
    default: return modifier === "straight" ? "Go straight on" : `Turn ${modifier}`;
  }
}

/** @param {string} modifier */
function arrow(modifier) {
  const shapes = modifier === "uturn"
    ? [svg("path", { d: "M17 21V9a5 5 0 0 0-10 0v8M3 13l4 4 4-4" })]
    : [svg("path", { d: "M12 22V12" }), svg("path", { d: "M12 12V2M8 6l4-4 4 4", transform: `rotate(${angles[modifier] ?? 0} 12 12)` })];
  return svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" }, ...shapes);
}

/** Returns the next turn for a vehicle that is some metres along a leg. @param {Api.Leg} leg @param {number} along */
export function nextTurn({ turns = [], route }, along) {
  const turn = turns.find(({ meters }) => meters >= along - 1);
  const text = turn ? instruction(turn) + (turn.street && ` onto ${turn.street}`) : "Straight on to the stop";
  return h("p", {}, arrow(turn?.modifier ?? "straight"), h("b", {}, distance(Math.max(0, (turn ?? route ?? { meters: 0 }).meters - along))), h("span", {}, text));
}

/** Android gives a geo: link to the driver's own choice of app. Apple's systems do not know those. @param {LonLat} point */
export function navigationLink([lon, lat]) {
  const place = `${lat.toFixed(6)},${lon.toFixed(6)}`;
  const apple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
  const href = apple ? `https://maps.apple.com/?daddr=${place}&dirflg=d` : `geo:${place}?q=${place}`;
  return h("a", { class: "button navigate", href, target: apple && "_blank", rel: "noreferrer" }, "Navigate");
}
