// Tells a dispatcher who is looking elsewhere of new trouble: in the tab's title, and by a sound if they want one.

import { byId, patch } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { recall, remember } from "../lib/storage.js";
import { button } from "../lib/widgets.js";

const title = document.title;
/** In hertz, and in seconds. */
const notes = [880, 660];
const noteLength = 0.18;

export class Alarm {
  #on = recall("sound") === "on";
  /** The trouble that has been told of. It is undefined until the first frame, whose trouble is no news. @type {Set<string> | undefined} */
  #told;
  /** It is made when first needed, as a browser allows no sound before a click. @type {AudioContext | undefined} */
  #audio;

  constructor() { this.#render(); }

  /** @param {import("./fleet.js").Fleet} fleet */
  take(fleet) {
    const { rides, vehicles } = fleet.troubled;
    const present = new Set([...rides, ...vehicles].map(({ id, trouble }) => `${id} ${trouble?.cause}`));
    const told = this.#told ?? present;
    if (this.#on && [...present].some((key) => !told.has(key))) this.#ring();
    this.#told = present;
    document.title = present.size > 0 ? `(${present.size}) ${title}` : title;
  }

  #toggle() {
    this.#on = !this.#on;
    remember("sound", this.#on ? "on" : "");
    if (this.#on) this.#ring();
    this.#render();
  }

  #ring() {
    if (navigator.userActivation?.hasBeenActive === false) return;
    const audio = (this.#audio ??= new AudioContext());
    audio.resume();
    notes.forEach((frequency, i) => {
      const start = audio.currentTime + i * noteLength;
      const tone = new OscillatorNode(audio, { frequency });
      const volume = new GainNode(audio);
      volume.gain.setValueAtTime(0.3, start).exponentialRampToValueAtTime(0.01, start + noteLength);
      tone.connect(volume).connect(audio.destination);
      tone.start(start);
      tone.stop(start + noteLength);
    });
  }

  #render() {
    const label = "Sound on new trouble";
    patch(byId("sound"), button(icon(this.#on ? "sound" : "mute"), () => this.#toggle(), {
      class: "icon-button", "aria-label": label, title: label, "aria-pressed": String(this.#on),
    }));
  }
}
