// The driver's page: signs in, and shows the vehicle's plan on a map and what to do next below it.

import { byId, patch } from "../lib/dom.js";
import { openGate, signOut } from "../lib/signin.js";
import { toggleTheme } from "../lib/theme.js";
import { iconButton } from "../lib/widgets.js";
import { Cab } from "./cab.js";
import { install } from "./install.js";
import { leavingQuestion } from "./questions.js";
import { openSession } from "./session.js";
import { forgetAll } from "./stored.js";
import { handBack, holdOn } from "./takeover.js";

const session = await openSession();
openGate();
document.title = `${session.subject} · Hailway driver`;
patch(byId("vehicle"), session.subject);

const cab = new Cab(session);
install(cab);
if (session.demo) holdOn(session.subject);

async function leave() {
  await cab.shift.sendSteps();
  await (session.demo ? handBack(cab.shift) : cab.shift.end());
  addEventListener("pagehide", forgetAll); // and not now, as an answer that is still on its way would be stored
  signOut("driver");
}

patch(byId("menu"),
  iconButton("theme", "Light or dark", toggleTheme),
  iconButton("leave", session.demo ? "Hand the vehicle back" : "Go offline and sign out", () => cab.ask(() => leavingQuestion(cab, leave))));
