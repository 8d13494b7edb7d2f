// An offer: what it adds, and how long there is to answer. It opens above the sheet, so it takes the place of no button.

import { client } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { duration } from "../lib/format.js";
import { jobOf } from "../lib/legs.js";
import { toast } from "../lib/notices.js";
import { hint } from "../lib/widgets.js";
import { Work } from "../lib/work.js";
import { buzz } from "./buzz.js";
import { TapGuard } from "./guard.js";
import { now } from "./session.js";
import { stopRow } from "./wording.js";

/** In milliseconds: for how long a new offer takes no taps, and after how long an answer is sent again, in time for its 15 seconds. */
const settling = 1000;
const timeout = 4000;

/** @param {Api.Offer} offer */
const secondsLeft = (offer) => (Date.parse(offer.expires_at) - now()) / 1000;

export class OfferCard {
  /** The offer on the screen, with the seconds that it had at first, and its answer. @type {{offer: Api.OfferedLegs, seconds: number, work: Work, declined?: boolean} | undefined} */
  #shown;
  #guard;
  #cab;

  /** @param {import("./cab.js").Cab} cab */
  constructor(cab) {
    this.#cab = cab;
    this.#guard = new TapGuard(() => cab.render());
  }

  /** The oldest that can still be answered. Without a network the server cannot say that one has lapsed. */
  get offer() { return this.#cab.shift.itinerary?.offers.find((offer) => secondsLeft(offer) > -1); }

  render() {
    const { offer } = this;
    if (this.#guard.turnTo(offer?.id ?? "", settling)) this.#turnTo(offer);
    const shown = this.#shown;
    if (!offer || !shown) return undefined;
    const left = Math.max(0, secondsLeft(offer));
    /** @param {"accept" | "decline"} answer */
    const give = (answer) => async () => {
      shown.declined = answer === "decline";
      await client[answer](offer.id, { timeout }).finally(this.#cab.shift.reload);
    };
    return h("div", { class: "stack offer", "data-key": "offer" },
      h("div", { class: "headline" },
        h("div", { role: "alert" }, h("h2", {}, offer.ride ? "New ride" : "New task"), hint(`Adds ${duration(offer.added_seconds)} of driving`)),
        h("b", { class: "countdown", role: "timer", "aria-label": "Seconds left to answer" }, `${Math.ceil(left)} s`)),
      h("progress", { max: Math.max(1, shown.seconds), value: left, "aria-hidden": "true" }),
      h("ol", { class: "offered" }, ...offer.legs.map((leg, i) => jobOf(leg) === (offer.ride ?? offer.task) && stopRow(leg, i))),
      shown.work.problem(),
      this.#guard.wrap("row", shown.work.button("Decline", give("decline"), "large"), shown.work.button("Accept", give("accept"), "large primary wide")));
  }

  /** @param {Api.OfferedLegs | undefined} offer */
  #turnTo(offer) {
    const last = this.#shown;
    const accepted = this.#cab.shift.itinerary?.legs.some((leg) => jobOf(leg) === (last?.offer.ride ?? last?.offer.task));
    if (last && !last.declined && !accepted) toast("The offer has lapsed.");
    this.#shown = offer && { offer, seconds: secondsLeft(offer), work: new Work(() => this.#cab.render()) };
    if (offer) buzz();
  }
}
