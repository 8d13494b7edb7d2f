// What worker.js uses of a service worker's scope. TypeScript's own library for that cannot stand beside the DOM's.

/** The files of one version of the page, each with its digest. */
declare const edition: { version: string; files: Record<string, string> };

interface ExtendableEvent { waitUntil(work: Promise<unknown>): void }
interface FetchEvent extends ExtendableEvent { request: Request; respondWith(response: Promise<Response>): void }

interface ServiceWorkerScope {
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  oninstall: (event: ExtendableEvent) => void;
  onactivate: (event: ExtendableEvent) => void;
  onmessage: () => void;
  onfetch: (event: FetchEvent) => void;
}
