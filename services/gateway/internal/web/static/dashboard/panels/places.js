// Shows a directory of places, finds those nearest to a click, and uploads new ones.

import { call, path, toPlace, toPoint } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { count, number, stopwatch } from "../../lib/format.js";
import { choice, field, form, hint, loading, problem } from "../../lib/widgets.js";
import { mostDrawn, nameOf } from "../directories.js";
import { Panel } from "./panel.js";

/** How many of the rows that an upload left out are listed. */
const listedRows = 3;

/** In milliseconds. No answer begins until the whole file has been sent and read. */
const uploadTimeout = 10 * 60_000;

export class PlacesPanel extends Panel {
  /** @type {{from: LonLat, places: (Api.Listed & {seconds: number})[]} | undefined} */
  #nearest;
  /** @type {File | undefined} */
  #file;
  #name = "";
  /** @type {Api.Upload | undefined} */
  #uploaded;

  title() { return "Places"; }

  start() { this.desk.directories.reload(); }

  picksPoints() { return this.desk.directories.shown !== ""; }

  /** @param {LonLat} from */
  pick(from) {
    this.work.run(async () => {
      const { places } = await call("POST", path`/v1/directories/${this.desk.directories.shown}/nearest`, { from: toPlace(from), k: 5 });
      this.#nearest = { from, places };
      this.reveal([from, ...places.map(toPoint)]);
    });
  }

  /** @param {string} name */
  async #show(name) {
    this.#nearest = undefined;
    await this.desk.directories.show(name);
  }

  async #upload() {
    const type = /json$/i.test(this.#file?.name ?? "") ? "application/geo+json" : "text/csv";
    this.#uploaded = undefined;
    this.#uploaded = await call("PUT", path`/v1/directories/${this.#name}`, this.#file, { headers: { "Content-Type": type }, timeout: uploadTimeout, retries: 0 });
    await this.#show(this.#name);
    this.reveal(this.desk.directories.places.map(({ point }) => point));
  }

  render() {
    const { all, shown, fault } = this.desk.directories;
    if (!all) return [fault ? problem(fault) : loading("Loading the directories")];
    /** @type {[string, string][]} */
    const options = all.map(({ name, places }) => [name, `${name} (${number(places)})`]);
    const size = all.find(({ name }) => name === shown)?.places ?? 0;
    return [
      all.length === 0 ? hint("There are no directories of places yet.")
        : choice("Shown on the map", [["", "None"], ...options], shown, (name) => this.#show(name)),
      shown && hint(size > mostDrawn && `The first ${number(mostDrawn)} are drawn. `, "Click the map for the nearest by road."),
      this.#nearest && this.#ranking(this.#nearest.places),
      fault && problem(fault),
      h("h3", {}, "Upload a directory"),
      this.desk.session.role === "admin" ? this.#uploadForm(all) : hint("That needs an admin's token."),
      this.work.problem(),
      this.#uploaded && this.#receipt(this.#uploaded),
    ];
  }

  /** @param {(Api.Listed & {seconds: number})[]} places */
  #ranking(places) {
    return places.length === 0 ? hint("None can be reached from there.") : h("ol", {}, ...places.map((place, i) => h("li", { class: "item" },
      h("span", { class: "marker place" }, i + 1),
      h("span", { class: "what" }, h("b", { title: nameOf(place) }, nameOf(place))),
      h("span", { class: "when" }, h("b", {}, stopwatch(place.seconds))))));
  }

  /** @param {Api.Directory[]} all */
  #uploadForm(all) {
    /** @param {string} name */
    const rename = (name) => {
      this.#name = name;
      this.desk.refresh();
    };
    /** @param {HTMLInputElement} input */
    const take = (input) => {
      this.#file = input.files?.[0];
      const name = /** @type {HTMLInputElement} */ (input.form?.elements.namedItem("directory"));
      rename((name.value = (this.#file?.name ?? "").replace(/\..*/, "").replace(/[^\w-]+/g, "-").slice(0, 64)));
    };
    return form(() => this.work.run(() => this.#upload()),
      field("CSV or GeoJSON file", h("input", { type: "file", required: true, accept: ".csv,.tsv,.txt,.json,.geojson", onchange: (event) => take(event.target) })),
      field("Name", h("input", {
        name: "directory", required: true, pattern: "[A-Za-z0-9_\\-]{1,64}", title: "Letters, digits, - and _", autocomplete: "off",
        oninput: (event) => rename(event.target.value),
      })),
      h("button", { class: "button primary", "aria-disabled": this.work.busy && "true" }, all.some(({ name }) => name === this.#name) ? "Replace it" : "Upload"));
  }

  /** @param {Api.Upload} upload */
  #receipt({ places, skipped, skipped_rows: left }) {
    return h("div", { role: "status" },
      h("b", {}, `Stored ${count(places, "place")}${left > 0 ? `, and left out ${count(left, "row")}` : ""}.`),
      ...skipped.slice(0, listedRows).map(({ row, reason }) => hint(h("small", {}, `Row ${row}: ${reason}`))));
  }

  /** @param {import("../../map/pen.js").Pen} pen */
  drawLive(pen) {
    if (!this.#nearest) return;
    this.#nearest.places.forEach((place, i) => pen.pin(toPoint(place), "place", `${i + 1}`));
    pen.pin(this.#nearest.from, "home", "•");
  }
}
