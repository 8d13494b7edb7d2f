// The map's colours, read from the style sheet so that they are set in one place.

const names = /** @type {const} */ ([
  "town", "street", "casing", "main-road", "main-casing", "label", "arrow", "surface", "ink",
  "route", "later", "pickup", "dropoff", "task", "home", "trouble", "idle", "place", "on-colour", "on-pickup",
  "faster", "slower", "slow", "jammed",
]);

/** @typedef {typeof names[number]} Colour */
/** @typedef {Record<Colour, string>} Palette */

export const fontFamily = 'system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif';

export function readPalette() {
  const probe = document.body.appendChild(document.createElement("i"));
  const entries = names.map((name) => {
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
  });
  probe.remove();
  return /** @type {Palette} */ (Object.fromEntries(entries));
}
