// The server's time, by which all promises are made. In a demo it may run fast.

/** Without news for so many milliseconds, the clock stands. */
const longestGuess = 5000;

/** @type {{server: number, local: number}[]} */
const samples = [];
let rate = 1;

/** @param {string} time is what the server has just said. */
export function setClock(time) {
  const sample = { server: Date.parse(time), local: performance.now() };
  if (sample.server < (samples.at(-1)?.server ?? 0)) samples.length = 0;
  if (samples.push(sample) > 20) samples.shift();
  const passed = sample.local - samples[0].local;
  if (passed > 800) rate = (sample.server - samples[0].server) / passed;
}

/** Returns the server's time, in milliseconds since 1970. */
export function now() {
  const last = samples.at(-1);
  return last ? last.server + Math.min(performance.now() - last.local, longestGuess) * rate : Date.now();
}

/** Negative for the past. @param {string} time */
export const secondsUntil = (time) => (Date.parse(time) - now()) / 1000;
