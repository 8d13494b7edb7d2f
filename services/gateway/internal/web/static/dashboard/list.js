// The searchable list of rides and tasks, those in trouble first. It lists the vehicles too.

import { byId, h, patch } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { badge, button, hint, loading } from "../lib/widgets.js";
import { rideRow, taskRow, vehicleRow } from "./rows.js";
import { inTrouble } from "./status.js";

/** @import { Row } from "./rows.js" */

const pageSize = 40;
const tabs = {
  All: "No rides or tasks yet. Choose Book, and click the map twice.",
  Rides: "No rides yet. Choose Book, and click the map twice.",
  Tasks: "No tasks yet. Choose Task, and draw its area.",
  Vehicles: "No vehicles yet. They appear when their drivers go online.",
};

export class List {
  /** @type {keyof typeof tabs} */
  #tab = "All";
  #search = "";
  #limit = pageSize;
  /** The place of each row that is shown, by its key. @type {Map<string, number>} */
  #places = new Map();
  /** Under the mouse the rows keep their places, or a click would hit another. */
  #held = false;
  #desk;

  /** @param {import("./desk.js").Desk} desk */
  constructor(desk) {
    this.#desk = desk;
    byId("list").addEventListener("pointerenter", (event) => { this.#held = event.pointerType === "mouse"; });
    byId("list").addEventListener("pointerleave", () => { this.#held = false; });
    addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      byId("search").focus();
    });
  }

  render() {
    const { fleet } = this.#desk;
    const { troubled } = fleet;
    const rides = [...fleet.rides.values()].map((ride) => rideRow(ride, fleet));
    const tasks = [...fleet.tasks.values()].map(taskRow);
    const vehicles = (this.#tab === "Vehicles" || this.#search ? [...fleet.vehicles.values()] : troubled.vehicles).map(vehicleRow);
    const rows = this.#matching({ All: [...rides, ...tasks, ...vehicles], Rides: rides, Tasks: tasks, Vehicles: vehicles }[this.#tab]);
    /** @param {Row} row */
    const place = (row) => (this.#held ? this.#places.get(keyOf(row)) : undefined) ?? this.#limit;
    rows.sort((a, b) => a.status.rank - b.status.rank || a.order - b.order);
    const shown = rows.map((row) => ({ row, at: place(row) })).sort((a, b) => a.at - b.at).slice(0, this.#limit).map(({ row }) => row);
    this.#places = new Map(shown.map((row, i) => [keyOf(row), i]));

    this.#renderFilter(troubled.rides.length + troubled.vehicles.length);
    const empty = !fleet.known ? loading("Loading") : hint(this.#search ? `Nothing matches “${this.#search}”.` : tabs[this.#tab]);
    patch(byId("list"), ...shown.map((row) => this.#item(row)),
      rows.length === 0 && h("li", { class: "end" }, empty),
      rows.length > shown.length && h("li", { class: "end", "data-key": "more" }, button(`Show more of ${number(rows.length)}`, () => {
        this.#limit += 2 * pageSize;
        this.render();
      })));
  }

  /** @param {Row[]} rows */
  #matching(rows) {
    const terms = this.#search.toLowerCase().split(/\s+/);
    return !this.#search ? rows : rows.filter((row) => {
      const { title, detail, unseen = "" } = row.words();
      const text = `${title} ${detail} ${unseen} ${row.status.text} ${row.kind}`.toLowerCase();
      return terms.every((term) => text.includes(term) || (term.length >= 8 && row.id.includes(term)));
    });
  }

  /** @param {number} troubled */
  #renderFilter(troubled) {
    /** @param {keyof typeof tabs} tab @param {string} search */
    const narrow = (tab, search) => {
      [this.#tab, this.#search, this.#limit] = [tab, search, pageSize];
      this.#places.clear();
      this.render();
      byId("list").scrollTop = 0;
    };
    patch(byId("filter"),
      h("label", { class: "search" }, icon("search"), h("input", {
        id: "search", type: "search", placeholder: "Street, rider, vehicle or id", "aria-label": "Search the list", autocomplete: "off",
        oninput: (event) => narrow(this.#tab, event.target.value.trim()),
      })),
      h("div", { class: "tabs" },
        .../** @type {(keyof typeof tabs)[]} */ (Object.keys(tabs)).map((tab) =>
          h("button", { "aria-pressed": String(tab === this.#tab), onclick: () => narrow(tab, this.#search) }, tab)),
        troubled > 0 && badge(`${number(troubled)} in trouble`, "trouble")));
  }

  /** @param {Row} row */
  #item(row) {
    const { kind, id, status } = row;
    const { title, detail, when } = row.words();
    const current = this.#desk.panel?.id === id && "true";
    return h("li", { "data-key": keyOf(row) },
      h("button", { class: `item ${status.tone}`, "aria-current": current, onclick: () => this.#desk.choose(kind, id) },
        h("span", { class: "kind" }, icon(inTrouble(status) ? "warning" : kind)),
        h("span", { class: "what" }, h("b", { title }, title), h("small", {}, detail)),
        h("span", { class: "when" }, badge(status.text, status.tone), when && h("small", {}, when))));
  }
}

/** @param {Row} row */
const keyOf = ({ kind, id }) => `${kind} ${id}`;
