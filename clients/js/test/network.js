// A relay on loopback between a client and the server, which fails as a test says.

import { once } from "node:events";
import { connect, createServer } from "node:net";

export class Network {
  /** The text of each request that a client has sent. @type {string[]} */
  requests = [];
  /** @type {"up" | "cut" | "hanging"} */
  #state = "up";
  /** What becomes of the next request that has some words. @type {{words: string, fate: string}[]} */
  #traps = [];
  /** @type {Set<import("node:net").Socket>} */
  #sockets = new Set();
  /** Those that stay open and carry nothing any more, as after a change of cell. @type {WeakSet<import("node:net").Socket>} */
  #dead = new WeakSet();
  port = 0;

  /** @param {import("node:test").TestContext} t @param {string} url is the server's. */
  static async start(t, url) {
    const network = new Network();
    const listener = createServer((socket) => network.#relay(socket, Number(new URL(url).port))).listen(0, "127.0.0.1");
    await once(listener, "listening");
    network.port = listener.address().port;
    t.after(() => {
      network.cut();
      listener.close();
    });
    return network;
  }

  get url() { return `http://127.0.0.1:${this.port}`; }

  /** @param {string} words */
  sent(words) { return this.requests.filter((request) => request.includes(words)); }

  cut() {
    this.#state = "cut";
    for (const socket of this.#sockets) socket.destroy();
  }

  hang() {
    this.#state = "hanging";
    for (const socket of this.#sockets) this.#dead.add(socket);
  }

  mend() { this.#state = "up"; }

  /** The server gets the next request with some words, and the connection breaks in place of its answer. @param {string} words */
  dropAnswer(words) { this.#traps.push({ words, fate: "drop" }); }

  /**
   * The next request with some words gets an answer that is not the server's.
   * @param {string} words @param {number} status @param {Record<string, string>} headers @param {string} body
   */
  answer(words, status, headers, body) {
    const lines = Object.entries({ ...headers, "Content-Length": body.length, Connection: "close" }).map((pair) => pair.join(": "));
    this.#traps.push({ words, fate: [`HTTP/1.1 ${status} Status`, ...lines, "", body].join("\r\n") });
  }

  /** @param {string} words @param {number} status @param {string} code @param {Record<string, string>} [headers] */
  refuse(words, status, code, headers) {
    this.answer(words, status, { "Content-Type": "application/problem+json", ...headers }, JSON.stringify({ status, code, detail: code }));
  }

  /** @param {import("node:net").Socket} client @param {number} port */
  #relay(client, port) {
    if (this.#state === "cut") return void client.resetAndDestroy();
    if (this.#state === "hanging") this.#dead.add(client);
    const server = connect(port, "127.0.0.1");
    let fate = "";
    this.#sockets.add(client);
    client.on("error", () => {}).on("close", () => server.destroy());
    server.on("error", () => {}).on("close", () => this.#dead.has(client) || client.end());
    client.on("data", (data) => {
      const text = String(data);
      this.requests.push(text);
      const trap = this.#traps.findIndex(({ words }) => text.includes(words));
      if (trap >= 0) fate = this.#traps.splice(trap, 1)[0].fate;
      if (fate.startsWith("HTTP")) client.end(fate);
      else if (!this.#dead.has(client)) server.write(data);
    });
    server.on("data", (data) => {
      if (fate === "drop") client.destroy();
      else if (!this.#dead.has(client)) client.write(data);
    });
  }
}
