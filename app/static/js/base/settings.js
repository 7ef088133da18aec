// Every setting as text, by name. A visitor's choice takes effect here at once, and Python has the last word.
import { listen, one } from "./dom.js";

const values = new Map(Object.entries(host.assets.view));
const followers = [];
let tellServer = () => {};

export const setting = (name) => values.get(name) ?? "";
export const isOn = (name) => setting(name) === "1";
// Whether a setting goes into what is computed, and not only into how that is shown.
export const isForResults = (name) => !(name in host.assets.view) || (name !== "map" && Boolean(one(`.strip [data-control="${name}"]`)));
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
export const isDark = () => (setting("dark") === "" ? systemIsDark.matches : isOn("dark"));
listen(systemIsDark, "change", () => adopt("system", String(systemIsDark.matches)));

export function adopt(name, text) {
  if (values.get(name) === text) return;
  values.set(name, text);
  for (const [names, react] of followers) if (names.includes(name)) react();
}

export function choose(name, text) {
  tellServer(name, text);
  adopt(name, text);
}

// Calls `react` now, and whenever one of the settings changes.
export function follow(names, react) {
  followers.push([names, react]);
  react();
}

export function onChoice(tell) {
  tellServer = tell;
}
