// Keeps the page's files on the phone, by a service worker, and moves to a new version when that disturbs nobody.

import { client } from "../lib/api.js";

const script = "/driver-worker.js";
/** After so many milliseconds a version that did not come whole is fetched again, and then after twice as many each time. */
const firstRetry = 2000;

/** A browser has service workers only over HTTPS and on localhost. Without one the page works, but needs a network to open. @param {import("./cab.js").Cab} cab */
export function install(cab) {
  const workers = navigator.serviceWorker;
  if (!workers) return;
  const policy = Reflect.get(window, "trustedTypes")?.createPolicy("driver-worker", { createScriptURL: () => script });
  let controlled = Boolean(workers.controller);
  workers.addEventListener("controllerchange", () => {
    if (controlled) cab.onrest = reloadOnce;
    else client.download("/v1/map/roads").catch(() => {}); // they came before there was a worker to keep them; else the next visit does
    controlled = true;
  });

  let retry = firstRetry;

  function reloadOnce() {
    cab.onrest = () => {};
    location.reload();
  }

  /** A version that has come whole may take over only once this page has loaded all its own files, the painter's too. @param {ServiceWorker | null} worker */
  async function promote(worker) {
    await cab.chart.loaded;
    worker?.postMessage("take over");
  }

  /** @param {ServiceWorker | null} worker is fetching its files. */
  function watch(worker) {
    if (!worker) return;
    worker.onstatechange = () => {
      worker.onstatechange = null;
      if (worker.state !== "redundant") return promote(worker);
      retry *= 2;
      return setTimeout(cab.onreconnect, retry / 2);
    };
  }

  async function update() {
    const registration = await workers.register(policy?.createScriptURL(script) ?? script, { scope: "/driver" });
    registration.onupdatefound = () => watch(registration.installing);
    watch(registration.installing);
    promote(registration.waiting);
    await registration.update();
  }

  cab.onreconnect = () => update().catch(() => {}); // the next connection tries again
  cab.onreconnect();
}
