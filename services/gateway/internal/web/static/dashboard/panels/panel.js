// A panel is a card beside the map, with what it draws there and what it makes of clicks.

import { Work } from "../../lib/work.js";

/** @import { Child } from "../../lib/dom.js" */
/** @import { XY } from "../../map/geo.js" */
/** @import { Pen } from "../../map/pen.js" */

export class Panel {
  #life = new AbortController();
  /** Is aborted when the panel closes. */
  signal = this.#life.signal;
  work = new Work(() => this.desk.refresh());

  /** @param {import("../desk.js").Desk} desk @param {string} id is that of the thing which it shows, if any. */
  constructor(desk, id = "") {
    this.desk = desk;
    this.id = id;
  }

  /** Is called once it is on the page. */
  start() {}

  /** Is called for each frame of the fleet's stream. @param {Api.Frame} _frame @param {boolean} _first */
  update(_frame, _first) {}

  close() { this.#life.abort(); }

  title() { return ""; }

  /** @returns {Child} */
  badge() { return null; }

  /** @returns {Child[]} */
  render() { return []; }

  /** Returns whether clicks on the map are its own, and go to pick. */
  picksPoints() { return false; }

  /** @param {LonLat} _point @param {XY} _pixel */
  pick(_point, _pixel) {}

  /** Returns whether it has a use for a vehicle that was clicked. @param {string} _id */
  takeVehicle(_id) { return false; }

  /** Returns the vehicles to stand out on the map, each with a label. @returns {[string, string][]} */
  vehicles() { return []; }

  /** Draws under the vehicles. @param {Pen} _pen */
  drawGround(_pen) {}

  /** Draws over them. @param {Pen} _pen @param {LonLat | undefined} _pointer */
  drawLive(_pen, _pointer) {}

  /** Brings points and its vehicles into view, unless it has closed meanwhile. @param {LonLat[]} points */
  reveal(points) {
    const { fleet, map } = this.desk;
    const vehicles = this.vehicles().map(([id]) => fleet.placed(id)).filter((vehicle) => vehicle !== undefined);
    if (!this.signal.aborted) map.reveal([...points, ...vehicles.map(({ point }) => point)]);
  }
}
