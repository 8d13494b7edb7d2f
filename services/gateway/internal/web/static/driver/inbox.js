// The notices that a driver has yet to see: the server's own, changes of the plan that came without one, and refused steps.

import { explain } from "../lib/api.js";
import { jobOf } from "../lib/legs.js";
import { aboard, jobOfStep } from "./steps.js";
import { load, save } from "./stored.js";
import { placeOf, stopOf, whoOf } from "./wording.js";

/** @import { RefusedStep, Step } from "/client/hailway.js" */

/**
 * @typedef {object} Message
 * @property {string} topic A message replaces an unseen one of the same topic.
 * @property {string} title
 * @property {string} text
 * @property {string} [dropoff] is the ride of which it asks whether the rider got out.
 */

/** What is known of a job, also after it has left the plan. @typedef {{id: string, who: string, stop: string, givenUp?: boolean, explained?: boolean}} Job */

/** So many jobs, notices and messages are remembered, of each. */
const memory = 100;

/** @type {Record<string, string | undefined>} */
const titles = { cancelled: "Cancelled", stop_moved: "Stop moved", handed_back: "Handed back" };
/** @type {Partial<Record<Step["verb"], string>>} */
const labels = { arrive: "Arrived", pickup: "Picked up", dropoff: "Dropped off", complete: "Finish task", cancel: "Cancel" };

export class Inbox {
  /** The oldest first. @type {Message[]} */
  messages;
  /** The ids of the server's notices so far, as each comes in an event and again with the vehicle. @type {string[]} */
  #heard;
  /** @type {Job[]} */
  #jobs;
  #vehicle;
  #arrived;

  /** @param {string} vehicle @param {() => void} arrived is called for each new message. */
  constructor(vehicle, arrived) {
    const { messages = [], heard = [], jobs = [] } = load("inbox", vehicle) ?? {};
    this.messages = messages;
    this.#heard = heard;
    this.#jobs = jobs;
    this.#vehicle = vehicle;
    this.#arrived = arrived;
  }

  /** @param {(message: Message) => boolean} seen */
  dismiss(seen) {
    this.messages = this.messages.filter((message) => !seen(message));
    this.#save();
  }

  /** A driver is not told of their own doing, nor asked what they have answered. @param {Step} step */
  noteOwn(step) {
    const id = jobOfStep(step);
    this.#job(id).givenUp = step.verb === "cancel";
    this.dismiss(({ dropoff }) => dropoff === id);
  }

  /** @param {Api.Notice[]} notices */
  hear(notices) {
    for (const { cause, time, text, ride, task } of notices) {
      const id = `${cause} ${time} ${ride ?? task}`;
      if (this.#heard.includes(id)) continue;
      this.#heard.push(id);
      const job = this.#job(ride ?? task ?? "");
      if (cause === "passed_dropoff") {
        this.#post({ topic: `question ${job.id}`, title: `Did ${job.who} get out?`, text: `You have passed the stop. ${job.stop}`, dropoff: job.id });
      } else if (!job.givenUp) {
        job.explained = cause !== "stop_moved";
        const title = `${titles[cause] ?? "Off your plan"}: `;
        this.#post({ topic: job.id, title: title + job.who, text: `${job.stop} ${explain(text.replace(title, ""))}` });
      }
    }
  }

  /** The first refusal of a job says why the later ones follow. @param {RefusedStep} refused */
  refuse({ step, error }) {
    const job = this.#job(jobOfStep(step));
    const topic = `refusal ${job.id}`;
    if (this.messages.some((message) => message.topic === topic)) return;
    job.givenUp = false;
    const reason = error.status === 404 ? "It is no longer yours. Tell your dispatcher what you did." : explain(error.message);
    const result = "result" in step && step.result ? ` You wrote: ${step.result}` : "";
    this.#post({ topic, title: `“${labels[step.verb]}” was not taken: ${job.who}`, text: reason + result });
  }

  /** Tells of what the server has changed. Both plans show the driver's own steps. @param {Api.Itinerary | undefined} before @param {Api.Itinerary} after */
  compare(before, after) {
    const planned = new Set(after.legs.map(jobOf));
    const riding = new Set(aboard(after.legs).map(jobOf));
    for (const leg of firstStops(after.legs)) {
      Object.assign(this.#job(jobOf(leg) ?? ""), { who: whoOf(leg), stop: `${stopOf(leg)}.` });
    }
    this.hear(after.vehicle.notices ?? []);
    if (before) {
      this.#tellOfLosses(before.legs, planned);
      this.#tellOfGains(before, after.legs);
    }
    this.dismiss(({ dropoff }) => dropoff !== undefined && !riding.has(dropoff));
  }

  /** @param {Api.Leg[]} before @param {Set<string | undefined>} planned */
  #tellOfLosses(before, planned) {
    for (const leg of firstStops(before).filter((leg) => !planned.has(jobOf(leg)))) {
      const job = this.#job(jobOf(leg) ?? "");
      if (!job.explained) this.#post({ topic: job.id, title: `Off your plan: ${job.who}`, text: job.stop });
    }
  }

  /** An offer that the driver has accepted is no news. @param {Api.Itinerary} before @param {Api.Leg[]} legs */
  #tellOfGains(before, legs) {
    const known = new Set(before.legs.map(jobOf));
    const offered = new Set(before.offers.map(({ ride, task }) => ride ?? task));
    for (const leg of firstStops(legs).filter((leg) => !known.has(jobOf(leg)))) {
      const job = Object.assign(this.#job(jobOf(leg) ?? ""), { givenUp: false, explained: false });
      if (offered.has(job.id)) continue;
      this.#post({ topic: job.id, title: `${leg === legs[0] ? "New next stop" : "Added to your plan"}: ${job.who}`, text: job.stop });
    }
    const [was, next] = [before.legs[0], legs[0]];
    if (!was?.stop || !next?.stop || !known.has(jobOf(next))) return;
    const wasLost = !legs.some((leg) => jobOf(leg) === jobOf(was));
    if (!wasLost && identify(was) !== identify(next)) {
      this.#post({ topic: "next stop", title: `New next stop: ${whoOf(next)}`, text: `${stopOf(next)}. It was ${placeOf(was)}, for ${whoOf(was)}.` });
    }
  }

  /** @param {string} id */
  #job(id) {
    const job = this.#jobs.find((known) => known.id === id) ?? { id, who: "a job", stop: "" };
    this.#jobs = [...this.#jobs.filter((known) => known !== job), job];
    return job;
  }

  /** @param {Message} message */
  #post(message) {
    this.messages = [...this.messages.filter(({ topic }) => topic !== message.topic), message];
    this.#save();
    this.#arrived();
  }

  #save() {
    this.messages = this.messages.slice(-memory);
    this.#heard = this.#heard.slice(-memory);
    this.#jobs = this.#jobs.slice(-memory);
    save("inbox", this.#vehicle, { messages: this.messages, heard: this.#heard, jobs: this.#jobs });
  }
}

/** Returns the next stop of each job. @param {Api.Leg[]} legs */
const firstStops = (legs) => legs.filter((leg) => leg.stop && leg === legs.find((other) => jobOf(other) === jobOf(leg)));

/** @param {Api.Leg} leg */
const identify = (leg) => `${jobOf(leg)} ${leg.stop?.kind} ${leg.stop?.place.lon} ${leg.stop?.place.lat}`;
