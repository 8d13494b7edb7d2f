// The small controls that both pages are made of.

import { h } from "./dom.js";
import { icon } from "./icons.js";

/** @import { Attributes, Child } from "./dom.js" */

/** @param {Child} label @param {() => void} onclick @param {Attributes} attributes */
export const button = (label, onclick, attributes = {}) => h("button", { type: "button", class: "button", onclick, ...attributes }, label);

/** @param {import("./icons.js").IconName} name @param {string} label @param {() => void} onclick */
export const iconButton = (name, label, onclick) => button(icon(name), onclick, { class: "icon-button", "aria-label": label, title: label });

/** @param {string} label @param {Node} control */
export const field = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

/**
 * @template {string | number} T
 * @param {string} label @param {[T, string][]} options @param {T} chosen @param {(value: T) => void} choose
 */
export function choice(label, options, chosen, choose) {
  return field(label, h("select", { onchange: (event) => choose(options[event.target.selectedIndex][0]) },
    ...options.map(([value, text]) => h("option", { selected: value === chosen, value }, text))));
}

/** @param {() => void} submit @param {Child[]} children */
export function form(submit, ...children) {
  return h("form", { class: "stack", onsubmit: (event) => { event.preventDefault(); submit(); } }, ...children);
}

/** @param {Child[]} children */
export const row = (...children) => h("div", { class: "row" }, ...children);

/** @param {Child[]} children */
export const hint = (...children) => h("p", { class: "hint" }, ...children);

/** @param {string} text */
export const loading = (text) => h("p", { class: "hint loading", role: "status" }, text);

/** @param {string} text */
export const problem = (text) => h("p", { class: "problem", role: "alert" }, icon("warning"), h("span", {}, text));

/** @param {string} text @param {string} tone */
export const badge = (text, tone) => h("span", { class: `badge ${tone}` }, text);

/** Large values side by side, each with its name. @param {[string, Child][]} pairs */
export const facts = (...pairs) => h("dl", { class: "facts" }, ...pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));
