// The buttons that open a tool.

import { byId, h, patch } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { BookingPanel } from "./panels/booking.js";
import { ClosurePanel } from "./panels/closure.js";
import { MeetingPanel } from "./panels/meeting.js";
import { NearestPanel } from "./panels/nearest.js";
import { PlacesPanel } from "./panels/places.js";
import { PostingPanel } from "./panels/posting.js";

const tools = /** @type {const} */ ([
  ["ride", "Book", "Book a ride", BookingPanel],
  ["nearest", "Nearest", "Find the nearest vehicles", NearestPanel],
  ["task", "Task", "Post a task", PostingPanel],
  ["closure", "Closure", "Close or open a street", ClosurePanel],
  ["places", "Places", "Show or upload places", PlacesPanel],
  ["meeting", "Meet", "Find where people should meet", MeetingPanel],
]);

/** @param {import("./desk.js").Desk} desk */
export function showTools(desk) {
  patch(byId("tools"), ...tools.map(([picture, label, title, Tool]) => {
    const open = desk.panel instanceof Tool;
    return h("button", { title, "aria-pressed": String(open), onclick: () => desk.open(open ? undefined : new Tool(desk)) }, icon(picture), label);
  }));
}
