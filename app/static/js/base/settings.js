// Every setting as text, by name. A visitor's choice takes effect here at once, and the server has the last word.
import { listen } from "./dom.js";

const values = new Map(Object.entries({ tab: "collapse", speed: "1", diagram: "compactness", disc: "density", clock: "distant" }));
const followers = [];
let tellServer = () => {};

export const setting = (name) => values.get(name) ?? "";
export const isOn = (name) => setting(name) === "1";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
export const isDark = () => (setting("dark") === "" ? systemIsDark.matches : isOn("dark"));
listen(systemIsDark, "change", () => adopt("system", String(systemIsDark.matches)));

export function adopt(name, text) {
  if (values.get(name) === text) return;
  values.set(name, text);
  for (const [names, react] of followers) if (names.includes(name)) react();
}

export function choose(name, text) {
  adopt(name, text);
  tellServer(name, text);
}

// Calls `react` now, and whenever one of the settings changes.
export function follow(names, react) {
  followers.push([names, react]);
  react();
}

export function onChoice(tell) {
  tellServer = tell;
}
