// A map's buttons, its scale, and the credit for its roads and tiles.

import { h } from "../lib/dom.js";
import { distance } from "../lib/format.js";
import { iconButton } from "../lib/widgets.js";

const widestScale = 90;

export class Controls {
  #scale = h("span", { class: "scale" });
  #view;

  /** @param {import("./map.js").CityMap} map @param {string} credit */
  constructor(map, credit) {
    /** @param {number} levels */
    const zoom = (levels) => () => {
      map.onsteer();
      map.fly(map.view.zoomed(levels));
    };
    this.#view = map.view;
    this.elements = [
      h("div", { class: "map-buttons" },
        iconButton("plus", "Zoom in", zoom(1)), iconButton("minus", "Zoom out", zoom(-1)), iconButton("fit", "Reset the view", () => map.onhome())),
      h("div", { class: "map-notes" }, credit && h("span", { class: "credit" }, credit), this.#scale),
    ];
  }

  follow() {
    const most = Math.max(10, widestScale * this.#view.metersPerPixel);
    const unit = 10 ** Math.floor(Math.log10(most));
    const meters = unit * ([5, 2].find((n) => n * unit <= most) ?? 1);
    this.#scale.textContent = distance(meters);
    this.#scale.style.width = `${Math.round(meters / this.#view.metersPerPixel)}px`;
  }
}
