// The operator's own XYZ tiles.

import { h } from "../lib/dom.js";
import { clamp } from "./geo.js";

export class Tiles {
  element = h("div", { class: "tiles" });
  /** @type {Map<string, {image: HTMLImageElement, x: number, y: number, side: number}>} */
  #shown = new Map();
  /** @type {Set<string>} */
  #wanted = new Set();
  #view;
  #template;

  /** @param {import("./view.js").View} view @param {string} template */
  constructor(view, template) {
    this.#view = view;
    this.#template = template;
  }

  follow() {
    const z = Math.round(this.#view.zoom);
    /** @param {number} world */
    const index = (world) => clamp(Math.floor(world * 2 ** z), 0, 2 ** z - 1);
    const { left, top, right, bottom } = this.#view.box;
    this.#wanted.clear();
    for (let x = index(left); x <= index(right); x++) {
      for (let y = index(top); y <= index(bottom); y++) this.#want(z, x, y);
    }
    this.#tidy();
    for (const { image, x, y, side } of this.#shown.values()) {
      const corner = this.#view.toScreen({ x, y });
      image.style.transform = `translate(${corner.x}px, ${corner.y}px) scale(${(side * this.#view.scale + 0.5) / 256})`;
    }
  }

  /** @param {number} z @param {number} x @param {number} y */
  #want(z, x, y) {
    const src = this.#template.replaceAll("{z}", `${z}`).replaceAll("{x}", `${x}`).replaceAll("{y}", `${y}`);
    this.#wanted.add(src);
    if (this.#shown.has(src)) return;
    const image = h("img", { src, alt: "", draggable: "false", onload: () => this.#tidy(), onerror: () => { image.hidden = true; } });
    this.#shown.set(src, { image: this.element.appendChild(image), x: x / 2 ** z, y: y / 2 ** z, side: 2 ** -z });
  }

  /** Tiles that are no longer wanted stay until those that cover them have come. */
  #tidy() {
    const covered = [...this.#wanted].every((src) => this.#shown.get(src)?.image.complete);
    for (const [src, { image }] of this.#shown) {
      if (!this.#wanted.has(src) && (covered || !image.complete)) {
        image.remove();
        this.#shown.delete(src);
      }
    }
  }
}
