// The directories of places, and the one that is shown on the map.

import { call, explain, path } from "../lib/api.js";
import { oneAtATime } from "../lib/stream.js";
import { project } from "../map/geo.js";

/** How many places of a directory are drawn. */
export const mostDrawn = 20_000;

/** Returns what a place is called. Files have no agreed column for that. @param {Api.Listed} place */
export function nameOf({ id, attributes = {} }) {
  const keys = Object.keys(attributes).filter((key) => attributes[key] && typeof attributes[key] === "string");
  const key = keys.find((k) => /^(name|title|label)$/i.test(k)) ?? keys.find((k) => /name/i.test(k));
  return key ? String(attributes[key]) : id;
}

export class Directories {
  /** Undefined until they are known. @type {Api.Directory[] | undefined} */
  all;
  shown = "";
  /** Of the one that is shown. @type {(import("../map/geo.js").XY & {id: string, name: string, point: LonLat})[]} */
  places = [];
  fault = "";

  /** @param {() => void} changed */
  constructor(changed) {
    this.reload = oneAtATime(() => this.#load().then(changed), (error) => {
      this.fault = explain(error);
      changed();
    });
  }

  /** Returns once its places are there. @param {string} name is empty to show none. */
  show(name) {
    [this.shown, this.places] = [name, []];
    return this.reload();
  }

  /** @param {import("../map/pen.js").Pen} pen */
  draw(pen) { pen.squares(this.places, "place"); }

  async #load() {
    this.fault = "";
    this.all = (await call("GET", "/v1/directories")).directories ?? [];
    if (!this.all?.some(({ name }) => name === this.shown)) this.shown = "";
    const name = this.shown;
    /** @type {Api.Listed[]} */
    const listed = [];
    for (let cursor = "", more = name !== ""; more; more = cursor !== "" && listed.length < mostDrawn) {
      const page = await call("GET", path`/v1/directories/${name}/places?limit=1000&cursor=${cursor}`);
      listed.push(...page.places);
      cursor = page.next ?? "";
    }
    if (name !== this.shown) return;
    this.places = listed.map((place) => ({ ...project([place.lon, place.lat]), id: place.id, name: nameOf(place), point: [place.lon, place.lat] }));
  }
}
