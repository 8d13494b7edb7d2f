// One task: its area, who has taken it, and what they have handed in.

import { call, path } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { duration, shortId, timeOfDay } from "../../lib/format.js";
import { icon } from "../../lib/icons.js";
import { badge, facts, hint, loading } from "../../lib/widgets.js";
import { outline } from "../../map/geo.js";
import { taskStatus } from "../status.js";
import { Actions } from "./actions.js";
import { Panel } from "./panel.js";

export class TaskPanel extends Panel {
  /** @type {Api.Task | undefined} */
  #task;
  #actions = new Actions(this.work, () => this.desk.refresh());

  start() {
    this.work.run(async () => {
      /** @type {Api.Task} */
      const task = this.desk.fleet.tasks.get(this.id) ?? await call("GET", path`/v1/tasks/${this.id}`);
      this.#task ??= task;
      this.reveal(outline(task.area).flat());
    });
  }

  /** @param {Api.Frame} frame */
  update({ tasks }) { this.#task = tasks?.find(({ id }) => id === this.id) ?? this.#task; }

  title() { return `Task ${shortId(this.id)}`; }

  badge() { return this.#task && badge(taskStatus(this.#task).text, taskStatus(this.#task).tone); }

  render() {
    const { work } = this;
    const task = this.#task;
    if (!task) return [work.problem() || loading("Loading the task")];
    const workers = [...new Set([...task.vehicles, ...task.results.map(({ vehicle }) => vehicle)])];
    const cancel = async () => { this.#task = await call("POST", path`/v1/tasks/${this.id}/cancel`); };
    return [
      task.title && h("b", { class: "wrap" }, task.title),
      facts(["Due", timeOfDay(task.deadline)], ["Takes", duration(task.dwell_seconds)], ["Done", `${task.results.length} of ${task.workers}`]),
      workers.length > 0 && h("ul", {}, ...workers.map((id) => this.#worker(id, task))),
      workers.length === 0 && !task.ended_at && hint("It is offered to vehicles that pass the area with little detour."),
      work.problem(),
      !task.ended_at && this.#actions.render([{ label: "Cancel task", tone: "danger", question: "Cancel this task?", run: cancel }]),
    ];
  }

  /** @param {string} id @param {Api.Task} task */
  #worker(id, task) {
    const done = task.results.find(({ vehicle }) => vehicle === id);
    const result = done?.result ?? "";
    return h("li", {},
      h("button", { class: "item", onclick: () => this.desk.choose("vehicle", id) }, icon(done ? "check" : "vehicle"),
        h("span", { class: "what" }, h("b", {}, id)),
        h("span", { class: "when" }, done ? `done at ${timeOfDay(done.time)}` : !task.ended_at && "on its way")),
      result !== "" && h("code", {}, typeof result === "string" ? result : JSON.stringify(result)));
  }

  /** @returns {[string, string][]} */
  vehicles() { return this.#task && !this.#task.ended_at ? this.#task.vehicles.map((id) => [id, id]) : []; }

  /** @param {import("../../map/pen.js").Pen} pen */
  drawGround(pen) {
    if (this.#task) pen.area(outline(this.#task.area), "task", true);
  }
}
