// Numbers and times as people say them.

import { now, secondsUntil } from "./clock.js";

const numbers = new Intl.NumberFormat("en");
const minutes = new Intl.DateTimeFormat(undefined, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
const seconds = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
const days = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric" });

/** @param {number} n */
export const number = (n) => numbers.format(n);

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {number} time in seconds */
export function duration(time) {
  const whole = Math.max(0, Math.round(time));
  const rounded = Math.round(whole / 60);
  if (whole < 60) return `${whole} s`;
  if (rounded < 60) return `${rounded} min`;
  return `${Math.floor(rounded / 60)} h${rounded % 60 ? ` ${rounded % 60} min` : ""}`;
}

/** Returns seconds as 4:05. @param {number} time */
export function stopwatch(time) {
  const whole = Math.max(0, Math.round(time));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** @param {number} meters */
export const distance = (meters) => (meters < 995 ? `${Math.round(meters / 10) * 10} m` : `${Number((meters / 1000).toFixed(1))} km`);

/** Returns a time of day, or the date if it is far off. @param {string} time */
export const timeOfDay = (time) => (Math.abs(Date.parse(time) - now()) < 20 * 3600e3 ? minutes : days).format(new Date(time));

/** @param {string | number} time */
export const exactTime = (time) => seconds.format(new Date(time));

/** @param {string} time */
export const fromNow = (time) => (secondsUntil(time) < 5 ? "now" : `in ${duration(secondsUntil(time))}`);

/** @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");

/** @param {string} name */
export const street = (name) => name || "Unnamed road";

/** Ids begin with their time, so it is the end that tells them apart. @param {string} id */
export const shortId = (id) => id.slice(-5).toUpperCase();
