// What a page says of itself: whether it is connected, and what has just happened.

import { byId, h, patch } from "./dom.js";

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  patch(byId("toast"), h("p", {}, text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => patch(byId("toast")), 4000);
}

/** @param {boolean} live */
export function showConnection(live) {
  document.body.dataset.connection = live ? "live" : "lost";
  patch(byId("connection"), live ? "Live" : "Reconnecting");
  patch(byId("outage"), !live && h("p", {}, "No connection to the server. This page will catch up by itself."));
}

export const isConnected = () => document.body.dataset.connection === "live";
