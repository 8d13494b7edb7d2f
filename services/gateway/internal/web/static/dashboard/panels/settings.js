// The form in which a dispatcher sets a vehicle's seats, tags and names.

import { client } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { button, field, form, row } from "../../lib/widgets.js";

export class SettingsForm {
  /** Only what has been edited is sent, so that a change made elsewhere meanwhile stays. @type {Api.Settings} */
  #changes = {};

  /** @param {Api.Vehicle} vehicle @param {import("../../lib/work.js").Work} work @param {() => void} done */
  constructor(vehicle, work, done) {
    this.vehicle = vehicle;
    this.work = work;
    this.done = done;
  }

  render() {
    const { vehicle } = this;
    const changes = this.#changes;
    /** @param {string} label @param {"label" | "plate" | "driver_name"} name */
    const text = (label, name) => field(label, h("input", { value: vehicle[name], oninput: ({ target }) => { changes[name] = target.value.trim(); } }));
    return form(() => this.#save(),
      row(text("Label", "label"), text("Plate", "plate")),
      row(text("Driver's name", "driver_name"),
        field("Seats", h("input", { type: "number", min: 0, required: true, value: vehicle.seats, oninput: ({ target }) => { changes.seats = target.valueAsNumber; } }))),
      field("Tags, with commas between", h("input", { value: vehicle.tags.join(", "), oninput: ({ target }) => { changes.tags = splitTags(target.value); } })),
      h("label", { class: "check" },
        h("input", { type: "checkbox", checked: vehicle.managed, onchange: ({ target }) => { changes.managed = target.checked; } }),
        "Managed: its driver cannot change these"),
      row(button("Leave it as it is", this.done), h("button", { class: "button primary" }, "Save")));
  }

  #save() {
    this.work.run(async () => {
      await client.patchVehicle(this.vehicle.id, this.#changes);
      this.done();
    });
  }
}

/** @param {string} text */
const splitTags = (text) => [...new Set(text.split(",").map((tag) => tag.trim()).filter(Boolean))];
