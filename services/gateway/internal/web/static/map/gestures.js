// Pans, zooms and clicks a map, by mouse, fingers or keys.

import { apart, clamp } from "./geo.js";

/** @import { XY } from "./geo.js" */

/** A press that moves fewer pixels than this is a click. */
const slack = 6;

/** @param {HTMLElement} surface @param {import("./map.js").CityMap} map */
export function listenToGestures(surface, map) {
  const { view } = map;
  /** @type {Map<number, XY>} */
  const pointers = new Map();
  /** Where the press began, while it may yet be a click. @type {XY | undefined} */
  let pressed;

  /** @param {MouseEvent} event */
  const pixelOf = (event) => {
    const { left, top } = surface.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  /** @param {number} dx @param {number} dy */
  const shifted = (dx, dy) => ({ x: view.x + dx / view.scale, y: view.y + dy / view.scale, zoom: view.zoom });

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    pressed = pointers.size === 1 ? pixelOf(event) : undefined;
  });

  surface.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!from) return map.onhover(to);
    if (pressed && apart(pressed, to) < slack) return;
    pressed = undefined;
    const other = [...pointers.values()].find((pointer) => pointer !== from);
    pointers.set(event.pointerId, to);
    map.onsteer();
    map.jump(other ? view.zoomed(Math.log2((apart(to, other) + 1) / (apart(from, other) + 1)), other) : shifted(from.x - to.x, from.y - to.y));
  });

  surface.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && pressed) map.onclick(pressed);
  });
  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  surface.addEventListener("pointerleave", () => map.onhover(undefined));

  surface.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1); // a pinch on a touchpad sets ctrlKey
    map.onsteer();
    map.jump(view.zoomed(clamp(-pixels / 280, -1, 1), pixelOf(event)));
  }, { passive: false });

  surface.addEventListener("keydown", (event) => {
    const step = event.shiftKey ? 8 : 64;
    const camera = {
      ArrowLeft: shifted(-step, 0), ArrowRight: shifted(step, 0), ArrowUp: shifted(0, -step), ArrowDown: shifted(0, step),
      "+": view.zoomed(0.5), "=": view.zoomed(0.5), "-": view.zoomed(-0.5),
    }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(camera || event.key === "Enter")) return;
    event.preventDefault();
    if (!camera) return map.onclick({ x: view.width / 2, y: view.height / 2 });
    map.onsteer();
    map.jump(camera);
  });
}
