// Light or dark: as the system has it, until the user chooses.

import { recall, remember } from "./storage.js";

const systemDark = matchMedia("(prefers-color-scheme: dark)");
const system = () => (systemDark.matches ? "dark" : "light");

function apply() {
  document.documentElement.dataset.theme = recall("theme") || system();
  dispatchEvent(new Event("themechange"));
}

export function toggleTheme() {
  const next = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  remember("theme", next === system() ? "" : next);
  apply();
}

systemDark.addEventListener("change", apply);
apply();
