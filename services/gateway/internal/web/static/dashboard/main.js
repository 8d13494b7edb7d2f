// The dispatcher's dashboard: signs in, and keeps every part up to date from the fleet's stream.

import { now, setClock } from "../lib/clock.js";
import { byId, h, patch } from "../lib/dom.js";
import { exactTime } from "../lib/format.js";
import { icon } from "../lib/icons.js";
import { showConnection } from "../lib/notices.js";
import { openGate, signIn, signOut } from "../lib/signin.js";
import { follow } from "../lib/stream.js";
import { toggleTheme } from "../lib/theme.js";
import { iconButton } from "../lib/widgets.js";
import { Alarm } from "./alarm.js";
import { Desk } from "./desk.js";
import { showFigures } from "./figures.js";

const session = await signIn("dispatcher", async ({ role }, token) => {
  if (role !== "dispatcher" && role !== "admin") throw new Error(`that token is a ${role}'s, and this page needs a dispatcher's`);
  return token;
});
openGate();
patch(byId("region"), session.demo ? "Demo city" : session.region === "default" ? "Dispatch" : session.region);
patch(byId("menu"),
  h("a", { class: "button", href: "/driver", target: "_blank", "aria-label": "Driver's page" }, icon("phone"), h("span", {}, "Driver's page")),
  h("span", { id: "sound" }),
  iconButton("theme", "Light or dark", toggleTheme),
  iconButton("leave", "Sign out", () => signOut("dispatcher")));

const desk = new Desk(session);
const alarm = new Alarm();
showFigures(undefined);

follow("/v1/fleet/events", {
  /** @param {Api.Frame} frame @param {boolean} first */
  message(frame, first) {
    setClock(frame.time);
    patch(byId("clock"), exactTime(now()));
    showConnection(true);
    if (frame.figures) showFigures(frame.figures);
    desk.take(frame, first);
    alarm.take(desk.fleet);
  },
  lost: () => showConnection(false),
});
