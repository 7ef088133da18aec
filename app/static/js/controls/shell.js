// The header and the banners.
import { all, element, mark, one, root, say } from "../base/dom.js";
import { on } from "../base/messages.js";
import { adopt, choose, follow, isDark, isOn, setting } from "../base/state.js";
import { remedyButton } from "../views/warnings.js";

const TROUBLES = {
  lost: "The connection to the server is lost. What has arrived still plays.",
  silent: host.isPage
    ? "No answer from the server yet. The link may be slow; nothing has been given up."
    : "Python does not answer. It may be busy; if it was restarted, run this lab's code again.",
};

let shownPins = "";

export function showTrouble(state) {
  say(one("#lost p"), state ? `${TROUBLES[state]}${state === "lost" && host.isPage ? " Reconnecting…" : ""}` : "");
  one("#lost").hidden = !state;
  one("#lost button").hidden = !(host.isPage && state === "silent");
  if (state) one("#loading")?.remove();
}

export function notify(text, remedies = []) {
  one("#notice .remedies").replaceChildren(...remedies.map(remedyButton));
  say(one("#notice p"), text);
  say(one("#share-notice"), one("#share").open ? text : "");
  one("#notice").hidden = !text || one("#share").open;
}

function showPins({ pins }) {
  const button = (pinnedRun) => element("button", { textContent: pinnedRun.label, title: pinnedRun.help, value: pinnedRun.index }, { action: "unpin" });
  if (shownPins !== JSON.stringify(pins)) one("#pins").replaceChildren(...pins.filter(Boolean).map(button));
  [shownPins, one('[data-action="pin"]').disabled] = [JSON.stringify(pins), pins.every(Boolean)];
}

function showParts() {
  const shown = setting("show").split(" ").filter(Boolean);
  root.toggleAttribute("data-embedded", shown.length > 0);
  for (const part of all("#tab-collapse [data-part], #preset [data-part], #sliders [data-part]")) {
    part.toggleAttribute("data-left-out", !shown.includes(part.dataset.part));
  }
}

const isSet = (name) => (name === "dark" ? isDark() : isOn(name));

export function bindShell() {
  // The look is needed before the server has answered.
  const query = new URLSearchParams(host.isPage ? location.search : "");
  root.toggleAttribute("data-page", host.isPage);
  if (host.manual) Object.assign(one("#manual"), { href: host.manual, hidden: false });
  // Keys that are typed here are not the host's shortcuts.
  if (!host.isPage) root.addEventListener("keydown", (event) => event.stopPropagation());
  for (const name of ["dark", "present"]) if (["0", "1"].includes(query.get(name))) adopt({ [name]: query.get(name) });
  if (query.get("tab") && one(`section#tab-${CSS.escape(query.get("tab"))}`)) adopt({ tab: query.get("tab") });
  adopt({ show: (query.get("show") ?? "").replaceAll(",", " ") });

  for (const tab of all("[data-opens]")) tab.addEventListener("click", () => choose({ tab: tab.dataset.opens }));
  for (const toggle of all("[data-toggles]")) {
    toggle.addEventListener("click", () => choose({ [toggle.dataset.toggles]: isSet(toggle.dataset.toggles) ? "0" : "1" }));
  }
  for (const dialog of all("dialog")) one(".close", dialog).addEventListener("click", () => dialog.close());
  one("#notice").addEventListener("click", ({ target }) => target.closest("button") && notify(""));
  on("Wanted", showPins);
  on("Waiting", ({ compiling }) => ([one("#compiling").hidden, one("#compiling progress").value] = [compiling === null, compiling ?? 0]));
  // In a narrow lab the sliders cover the bottom of the window, and warnings have to stay above them.
  new ResizeObserver(() => root.style.setProperty("--sliders-height", `${one("#sliders").offsetHeight}px`)).observe(one("#sliders"));
  follow(["show"], showParts);
  follow(["twist", "potential"], () => {
    if (Number(setting("twist")) || setting("potential")) one("#matter").open = one("#matter").parentNode.closest("details").open = true;
  });
  follow(["tab", "dark", "system", "present", "lesson", "scaling", "potential", "clock"], () => {
    mark(root, Object.fromEntries(["tab", "present", "scaling", "clock"].map((name) => [name, setting(name)])));
    mark(root, { potential: Boolean(setting("potential")) });
    mark(root, { dark: Number(isDark()), lessons: Number(setting("lesson") !== "") });
    const current = setting("tab") === "convergence" ? "method" : setting("tab"); // which is one of that tab's views
    for (const tab of all("[data-opens]")) tab.ariaCurrent = tab.dataset.opens === current ? "page" : null;
    for (const toggle of all("[data-toggles]")) toggle.ariaPressed = String(isSet(toggle.dataset.toggles));
    one('#open-lessons').ariaPressed = String(setting("lesson") !== "");
  });
}
