// Signing in. A driver who has been here before does not wait for the server, which may be out of reach.

import { client, explain, useToken } from "../lib/api.js";
import { now as announcedNow } from "../lib/clock.js";
import { isConnected } from "../lib/notices.js";
import { linked, signIn, signOut } from "../lib/signin.js";
import { recall } from "../lib/storage.js";
import { load, save } from "./stored.js";
import { admit, spareToken } from "./takeover.js";

/** This tab's token, as another tab may sign in with a different one. */
let token = "";

/** @returns {Promise<Api.Session>} */
export async function openSession() {
  const spare = spareToken();
  token = linked("token") || recall("driver");
  /** @type {{session: Api.Session, clockOffset: number} | undefined} */
  const last = token === recall("driver") ? load("session", token) : undefined;
  if (!last || last.session.demo) {
    const session = await signIn("driver", admit, spare);
    token = recall("driver");
    return session;
  }
  useToken(token, (reason) => signOut("driver", explain(reason)));
  client.clock.offset = last.clockOffset;
  return last.session;
}

/** Asks the server again, which also measures the phone's clock, and keeps the answer for the next visit. */
export async function refreshSession() {
  const session = await client.session({ retries: 0 });
  save("session", token, { session, clockOffset: client.clock.offset });
  return session;
}

/** Returns the server's time in milliseconds: as it announces it, which in a demo runs fast, or else by the phone's clock. */
export const now = () => (isConnected() ? announcedNow() : client.now());
