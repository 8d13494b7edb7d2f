// Line icons on a grid of 24.

import { svg } from "./dom.js";

/** @param {number} x @param {number} y @param {number} r */
const ring = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const paths = {
  ride: ring(6, 18, 2.5) + ring(18, 6, 2.5) + "M8.5 18H15a3 3 0 0 0 0-6H9a3 3 0 0 1 0-6h6.5",
  vehicle: "M4 17v-5l2-6h12l2 6v5zM4 12h16M7 17v2M17 17v2",
  nearest: ring(12, 12, 7) + ring(12, 12, 2) + "M12 2v3M12 19v3M2 12h3M19 12h3",
  task: "M6 21V4M6 5h12l-3 4 3 4H6",
  closure: ring(12, 12, 8.5) + "M8 12h8",
  places: "M12 21c-4-4-7-7.5-7-11a7 7 0 0 1 14 0c0 3.5-3 7-7 11z" + ring(12, 10, 2.2),
  meeting: ring(9, 8, 3) + "M3 20a6 6 0 0 1 12 0M16 5.2a3 3 0 0 1 0 5.6M18 15a6 6 0 0 1 3 5",
  warning: "M12 4l9 16H3zM12 10v4M12 17v.1",
  check: "M5 13l5 5 9-11",
  close: "M6 6l12 12M18 6L6 18",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
  search: ring(11, 11, 6.5) + "M16 16l5 5",
  theme: ring(12, 12, 8.5) + "M12 3.5v17M12 8h7M12 12h8.5M12 16h7",
  leave: "M10 4H5v16h5M15 8l4 4-4 4M19 12H9",
  phone: "M8 3h8a1 1 0 0 1 1 1v16a1 1 0 0 1-1 1H8a1 1 0 0 1-1-1V4a1 1 0 0 1 1-1zM11 18h2",
  home: "M4 11l8-7 8 7v9H4zM10 20v-6h4v6",
  sound: "M4 9v6h4l5 4V5L8 9zM16.5 9a4 4 0 0 1 0 6M19 6.5a8 8 0 0 1 0 11",
  mute: "M4 9v6h4l5 4V5L8 9zM17 9.5l5 5M22 9.5l-5 5",
  power: "M12 3v8M7 6.5a8 8 0 1 0 10 0",
};

/** @typedef {keyof typeof paths} IconName */

/** @param {IconName} name */
export const icon = (name) => svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: paths[name] }));
