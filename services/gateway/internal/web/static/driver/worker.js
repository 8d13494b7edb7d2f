// The service worker of the driver's page. It holds one version of the page's files, whole or not at all, and the roads.
// The server puts `edition` before this text, so that the worker changes whenever a file does.

const worker = /** @type {ServiceWorkerScope} */ (/** @type {unknown} */ (self));
const prefix = "hailway-driver-";
const filesCache = prefix + edition.version;
const roadsCache = "hailway-roads";
/** After so many milliseconds without an answer, the roads of the last visit will do. */
const roadsPatience = 3000;

/** The digests keep out a file of another version, as during a rolling update, and a hotspot's login page. */
async function storeFiles() {
  const cache = await caches.open(filesCache);
  await cache.addAll(Object.entries(edition.files).map(([path, integrity]) => new Request(path, { integrity, cache: "no-cache" })));
}

async function takeOver() {
  const outdated = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== filesCache);
  await Promise.all(outdated.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function storedFile(request) {
  return await caches.match(request, { cacheName: filesCache, ignoreSearch: true, ignoreVary: true }) ?? fetch(request);
}

/** @param {FetchEvent} event */
async function roads(event) {
  const cache = await caches.open(roadsCache);
  const stored = await cache.match(event.request, { ignoreVary: true });
  const fresh = fetch(event.request).then((response) => {
    if (!response.ok || !response.headers.get("Content-Type")?.includes("json")) return stored ?? response;
    event.waitUntil(cache.put(event.request.url, response.clone()).catch(() => {})); // a full disk costs only the map
    return response;
  });
  if (!stored) return fresh;
  return Promise.race([fresh.catch(() => stored), new Promise((resolve) => setTimeout(resolve, roadsPatience, stored))]);
}

worker.oninstall = (/** @type {ExtendableEvent} */ event) => event.waitUntil(storeFiles());
worker.onactivate = (/** @type {ExtendableEvent} */ event) => event.waitUntil(takeOver());
worker.onmessage = () => worker.skipWaiting();
worker.onfetch = (/** @type {FetchEvent} */ event) => {
  const { origin, pathname, search } = new URL(event.request.url);
  if (origin !== location.origin || event.request.method !== "GET") return;
  if (pathname in edition.files) event.respondWith(storedFile(event.request));
  else if (pathname === "/v1/map/roads" && !search) event.respondWith(roads(event));
};
