// The header, the banners and the address bar.
import { all, mark, one, say } from "./dom.js";
import { adopt, choose, follow, isOn, setting } from "./settings.js";

const root = document.documentElement;
let link = location.search + location.hash;
let addressTimer = null;

export const currentLink = () => link;

export function showLink(text) {
  link = text;
  // Browsers limit how often it may change.
  addressTimer ??= setTimeout(() => {
    addressTimer = null;
    history.replaceState(null, "", location.pathname + link);
  }, 250);
}

export function notify(text) {
  say(one("#notice p"), text);
  say(one("#share-notice"), one("#share").open ? text : "");
  one("#notice").hidden = !text || one("#share").open;
}

export function showCompiling(share) {
  one("#compiling").hidden = share === null;
  one("#compiling progress").value = share ?? 0;
}

function showParts() {
  const shown = setting("show").split(" ").filter(Boolean);
  root.toggleAttribute("data-embedded", shown.length > 0);
  for (const part of all("#tab-collapse [data-part], #preset [data-part], #sliders [data-part]")) {
    part.toggleAttribute("data-left-out", !shown.includes(part.dataset.part));
  }
}

export function bindShell() {
  // The look is needed before the server has answered.
  const query = new URLSearchParams(location.search);
  for (const name of ["dark", "present"]) if (query.get(name) === "1") adopt(name, "1");
  if (one(`[data-opens="${CSS.escape(query.get("tab"))}"]`)) adopt("tab", query.get("tab"));
  adopt("show", (query.get("show") ?? "").replaceAll(",", " "));

  for (const tab of all("[data-opens]")) tab.addEventListener("click", () => choose("tab", tab.dataset.opens));
  for (const toggle of all("[data-toggles]")) {
    toggle.addEventListener("click", () => choose(toggle.dataset.toggles, isOn(toggle.dataset.toggles) ? "0" : "1"));
  }
  one("#notice button").addEventListener("click", () => notify(""));
  follow(["show"], showParts);
  follow(["tab", "dark", "present", "lesson", "scaling"], () => {
    mark(root, Object.fromEntries(["tab", "dark", "present", "scaling"].map((name) => [name, setting(name)])));
    mark(root, { lessons: Number(setting("lesson") !== "") });
    for (const tab of all("[data-opens]")) tab.ariaCurrent = tab.dataset.opens === setting("tab") ? "page" : null;
    for (const toggle of all("[data-toggles]")) toggle.ariaPressed = String(isOn(toggle.dataset.toggles));
    one('[data-action="lessons"]').ariaPressed = String(setting("lesson") !== "");
  });
}
