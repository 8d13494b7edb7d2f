// The dispatcher's desk: the map, the list beside it, and the one panel that is open.

import { explain } from "../lib/api.js";
import { byId, h, patch } from "../lib/dom.js";
import { toast } from "../lib/notices.js";
import { iconButton } from "../lib/widgets.js";
import { CityMap } from "../map/map.js";
import { Directories } from "./directories.js";
import { Fleet } from "./fleet.js";
import { showLegend } from "./legend.js";
import { List } from "./list.js";
import { ClosurePanel } from "./panels/closure.js";
import { RidePanel } from "./panels/ride.js";
import { TaskPanel } from "./panels/task.js";
import { VehiclePanel } from "./panels/vehicle.js";
import { Scene } from "./scene.js";
import { Speeds } from "./speeds.js";
import { showTools } from "./tools.js";
import { Traffic } from "./traffic.js";

/** @import { Panel } from "./panels/panel.js" */
/** @typedef {"vehicle" | "ride" | "task" | "closure"} Kind */

const panels = { vehicle: VehiclePanel, ride: RidePanel, task: TaskPanel, closure: ClosurePanel };

export class Desk {
  fleet = new Fleet();
  traffic = new Traffic(() => this.refresh());
  directories = new Directories(() => this.refresh());
  /** @type {Panel | undefined} */
  panel;

  #list = new List(this);
  #scene;
  #speeds;
  #opened = 0;
  /** What had the focus before the panel. @type {Element | null} */
  #opener = null;
  #mapWanted = true;

  /** @param {Api.Session} session */
  constructor(session) {
    this.session = session;
    this.map = new CityMap(byId("map"), session);
    this.#scene = new Scene(this);
    this.#speeds = new Speeds(this.map);
    this.map.margins = () => this.#margins();
    addEventListener("keydown", ({ key }) => key === "Escape" && this.open(undefined));
    this.#list.render();
    this.refresh();
  }

  /** @param {Api.Frame} frame @param {boolean} first of its connection, so the server may be a new one. */
  take(frame, first) {
    this.fleet.take(frame, first);
    if (first || this.#mapWanted) this.#loadMap();
    if (first) this.directories.reload();
    if (first || frame.traffic || this.traffic.outdated) this.traffic.reload();
    if (first || frame.traffic || this.#speeds.outdated) this.#speeds.reload();
    this.panel?.update(frame, first);
    this.#scene.update();
    this.#list.render();
    showLegend(this.fleet, this.#scene.riders, this.map.palette);
    this.refresh();
  }

  /** Opens the panel of one thing. @param {Kind} kind @param {string} id */
  choose(kind, id) { this.open(new panels[kind](this, id)); }

  /** @param {Panel | undefined} panel */
  open(panel) {
    const element = byId("panel");
    const focusInside = element.contains(document.activeElement);
    if (!focusInside) this.#opener = document.activeElement;
    this.panel?.close();
    this.panel = panel;
    this.#opened++;
    this.refresh();
    this.#list.render();
    panel?.start();
    if (panel) element.focus({ preventScroll: true });
    else if (focusInside && this.#opener instanceof HTMLElement) this.#opener.focus({ preventScroll: true });
  }

  /** Draws the panel again, and what it shows on the map. */
  refresh() {
    const { panel } = this;
    byId("panel").hidden = !panel;
    patch(byId("panel"), panel && h("div", { "data-key": this.#opened },
      h("header", {}, h("h2", { id: "panel-title" }, panel.title()), panel.badge(), iconButton("close", "Close the panel", () => this.open(undefined))),
      h("div", { class: "stack" }, ...panel.render())));
    showTools(this);
    this.map.redraw();
  }

  #loadMap() {
    this.#mapWanted = false;
    this.map.load().catch((error) => {
      this.#mapWanted = true;
      toast(`The map did not load. ${explain(error)}`);
    });
  }

  /** On a wide screen the tools and the panel lie over the map, and on a narrow one only the legend. */
  #margins() {
    const [map, panel, tools] = ["map", "panel", "tools"].map((id) => byId(id).getBoundingClientRect());
    if (tools.bottom <= map.top + 1) return { left: 24, top: 72, right: 52, bottom: 32 };
    return { left: (panel.width > 0 ? panel.right - map.left : 0) + 40, top: panel.width > 0 ? 56 : tools.bottom - map.top + 16, right: 60, bottom: 64 };
  }
}
