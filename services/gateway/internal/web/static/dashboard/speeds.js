// The layer of speeds: what they are compared with, its key, and keeping it fresh.

import { client } from "../lib/api.js";
import { byId, h, patch } from "../lib/dom.js";
import { recall, remember } from "../lib/storage.js";
import { oneAtATime, pause } from "../lib/stream.js";

const choices = [["usual", "Speeds vs. usual"], ["map", "Speeds vs. the map"], ["off", "No speeds"]];
const key = [["jammed", "<50%"], ["slow", "<75%"], ["slower", "<90%"], ["faster", ">110%"]];
/** The least time between two sheets, in milliseconds, however often the roads change or the map moves. */
const breath = 1000;

export class Speeds {
  #against = choices.find(([choice]) => choice === recall("speeds"))?.[0] ?? "usual";
  /** That of the last sheet asked for, to tell when the map has left it. */
  #box = "";
  /** What the painter made of that sheet. @type {{runs: number, complete: boolean} | undefined} */
  #shown;
  #failed = false;
  #map;

  reload = oneAtATime(() => this.#load(), () => {
    this.#failed = true;
    this.#render();
  });

  /** @param {import("../map/map.js").CityMap} map */
  constructor(map) {
    this.#map = map;
    map.onmove = () => this.#box !== map.view.gridBox && this.reload();
    this.#render();
  }

  /** Whether they are worth fetching again, even though no road has changed. */
  get outdated() { return this.#failed; }

  async #load() {
    if (!this.#map.loaded) return;
    const against = this.#against;
    this.#box = this.#map.view.gridBox;
    const answer = against === "off" ? undefined : await client.download(`/v1/map/speeds?against=${against}&bbox=${this.#box}`);
    const shown = await this.#map.showSpeeds(answer);
    this.#failed = false;
    this.#shown = against === this.#against ? shown : undefined;
    this.#render();
    if (answer) await pause(breath);
  }

  /** @param {string} against */
  #choose(against) {
    this.#against = against;
    this.#shown = undefined;
    remember("speeds", against);
    this.#render();
    this.reload();
  }

  #note() {
    if (this.#failed) return "Speeds could not be fetched";
    if (this.#shown?.runs === 0) return "No road here differs by a tenth";
    return this.#shown?.complete === false && "Zoom in for the lesser roads";
  }

  #render() {
    const on = this.#against !== "off";
    patch(byId("speeds"),
      h("label", {}, h("span", { class: "unseen" }, "Speeds"),
        h("select", { onchange: ({ target }) => this.#choose(target.value) },
          ...choices.map(([value, text]) => h("option", { value, selected: value === this.#against }, text)))),
      on && h("ul", { "aria-label": "The speed now, as a share of that" }, ...key.map(([pace, text]) => h("li", { class: pace }, text))),
      on && this.#note() && h("small", { role: "status" }, this.#note()));
  }
}
