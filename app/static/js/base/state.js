// What the visitor is looking at: every setting as text, by name. The controls, the address, the plots and the
// exports are all drawn from it, and only `change` alters it.
//
// The setting `t` is where playback is paused, on the clock that the setting `clock` names. It is empty while
// the run plays.
import { listen, one } from "./dom.js";

const values = new Map(Object.entries(host.assets.view));
const [followers, rules, listeners] = [[], [], []];

export const setting = (name) => values.get(name) ?? "";
export const isOn = (name) => setting(name) === "1";
// Whether a setting goes into what is computed, and not only into how that is shown.
export const isForResults = (name) => !(name in host.assets.view) || (name !== "map" && Boolean(one(`.strip [data-control="${name}"]`))) || name === "method";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
export const isDark = () => (setting("dark") === "" ? systemIsDark.matches : isOn("dark"));
listen(systemIsDark, "change", () => adopt({ system: String(systemIsDark.matches) }));

// Sets all the texts at once, so that no follower ever sees half of a change.
function change(given, { isChosen }) {
  const implied = Object.assign({}, ...rules.map((rule) => rule(given)));
  const texts = { ...given, ...implied };
  const changed = Object.keys(texts).filter((name) => values.get(name) !== texts[name]);
  const news = isChosen ? texts : implied;
  // First, so that the address can still record the state that is being left.
  if (Object.keys(news).length) for (const hear of listeners) hear(news);
  for (const name of changed) values.set(name, texts[name]);
  for (const [names, react] of followers) if (names.some((name) => changed.includes(name))) react(texts);
}

// The visitor's choice takes effect at once. Python, or the site in its place, hears of it and has the last word.
export const choose = (texts) => change(texts, { isChosen: true });

// Takes what Python has said, or is about to read from a link or a lesson for itself.
export const adopt = (texts) => change(texts, { isChosen: false });

// Calls `react` now, and once after each change that alters any of these settings. It gets all that the change set.
export function follow(names, react) {
  followers.push([names, react]);
  react({});
}

// `rule` gets the texts of a change before it is made, and returns any others that must change with them.
export const addRule = (rule) => rules.push(rule);

// `hear` gets the texts that Python does not know yet, just before they are set.
export const onChoice = (hear) => listeners.push(hear);
