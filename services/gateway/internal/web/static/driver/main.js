// The driver's page: signs in, and shows the vehicle's plan on a map and what to do next below it.

import { byId, patch } from "../lib/dom.js";
import { openGate, signIn, signOut } from "../lib/signin.js";
import { toggleTheme } from "../lib/theme.js";
import { iconButton } from "../lib/widgets.js";
import { Cab } from "./cab.js";
import { admit, handBack, holdOn, spareToken } from "./takeover.js";

const session = await signIn("driver", admit, spareToken());
openGate();
document.title = `${session.subject} · Hailway driver`;
patch(byId("vehicle"), session.subject);

const cab = new Cab(session);
if (session.demo) holdOn(session.subject);

async function leave() {
  await (session.demo ? handBack(cab.shift) : cab.shift.end());
  signOut("driver");
}

patch(byId("menu"),
  iconButton("theme", "Light or dark", toggleTheme),
  iconButton("leave", session.demo ? "Hand the vehicle back" : "Go offline and sign out", () => cab.confirmLeaving(leave)));
