// Gets a token from a link, from an earlier visit or from the user, and keeps it out of the address bar.

import { ApiError, client, explain, useToken } from "./api.js";
import { setClock } from "./clock.js";
import { byId, h, patch } from "./dom.js";
import { recall, remember } from "./storage.js";
import { pause } from "./stream.js";
import { field, form, hint, loading, problem } from "./widgets.js";

/** @typedef {"dispatcher" | "driver"} Page */

const link = new URLSearchParams(location.hash.slice(1));
if (location.hash) history.replaceState(null, "", location.pathname);
addEventListener("hashchange", () => location.hash.includes("=") && location.reload());

/** Returns a value of the link by which the page was opened. @param {string} name */
export const linked = (name) => link.get(name) ?? "";

/** Covers the page with a card. @param {string} title @param {import("./dom.js").Child[]} children */
export function showGate(title, ...children) {
  patch(byId("gate"), h("div", { class: "stack" }, h("img", { src: "/static/icon.svg", alt: "", width: 44, height: 44 }), h("h1", {}, title), ...children));
}

/** Shows the page itself. */
export function openGate() {
  byId("gate").hidden = true;
  byId("app").hidden = false;
}

/** Waits for the server, if need be. @param {string} token @returns {Promise<Api.Session>} */
export async function checkToken(token) {
  if (!/^[\w.-]+$/.test(token)) throw new Error("that is not a token");
  for (useToken(token); ; await pause(2000)) {
    try {
      const session = await client.session({ retries: 0 });
      setClock(session.time);
      return session;
    } catch (error) {
      if (error instanceof ApiError && error.status === 401) throw error;
      showGate("Hailway", problem(explain(error)), loading("Trying again"));
    }
  }
}

/**
 * Returns once there is a token that the page accepts.
 * @param {Page} page
 * @param {(session: Api.Session, token: string) => Promise<string>} admit returns the token to go on with, or throws.
 * @param {string} spare is tried if the page has no token of its own.
 */
export async function signIn(page, admit, spare = "") {
  let fault = recall("refusal");
  remember("refusal", "");
  for (let token = linked("token") || recall(page) || spare; ; token = await ask(page, fault)) {
    if (!token) continue;
    try {
      const session = await checkToken(token);
      const admitted = await admit(session, token);
      const final = admitted === token ? session : await checkToken(admitted);
      remember(page, admitted);
      useToken(admitted, (reason) => signOut(page, explain(reason)));
      return final;
    } catch (error) {
      if (token === recall(page)) remember(page, "");
      if (token !== spare) fault = explain(error);
    }
  }
}

/** @param {Page} page @param {string} reason */
export function signOut(page, reason = "") {
  remember(page, "");
  remember("refusal", reason);
  location.reload();
}

/** @param {Page} page @param {string} fault @returns {Promise<string>} */
function ask(page, fault) {
  const input = () => /** @type {HTMLInputElement} */ (byId("token"));
  return new Promise((resolve) => {
    showGate(page === "driver" ? "Sign in to drive" : "Sign in to dispatch",
      form(() => resolve(input().value.trim()),
        field("Token", h("input", { id: "token", type: "password", required: true, autocomplete: "off", spellcheck: "false" })),
        fault && problem(fault),
        h("button", { class: "button primary" }, "Sign in")),
      hint("The server's operator makes one with:"),
      h("code", {}, `hailway token --data DIR --role ${page}${page === "driver" ? " --subject VEHICLE" : ""}`));
    input().select();
  });
}
