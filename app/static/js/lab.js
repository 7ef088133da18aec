// Joins the lab's parts to the connection.
import { lifetime, one, root, say, showHtml } from "./base/dom.js";
import { follow, onChoice, setting } from "./base/settings.js";
import { bindAddress, currentLink, noteStep, reloadWith, serverAnswers, showLink, whenServerIsBack } from "./controls/address.js";
import { ClosingIn } from "./controls/closing_in.js";
import { Connection } from "./controls/connection.js";
import { bindControls, showControl } from "./controls/controls.js";
import { Drawing } from "./controls/drawing.js";
import { bindUploads, download, sendNextChunk } from "./controls/files.js";
import { bindShare, exportOptions, showExport } from "./controls/share.js";
import { bindShell, notify, showCompiling, showTrouble } from "./controls/shell.js";
import { declare, figures, reveal } from "./figures/figures.js";
import { Collapse } from "./play/collapse.js";
import { Film } from "./sky/lens.js";
import { Zoom } from "./views/zoom.js";

host.model.on("remove", () => lifetime.abort());
bindShell();
bindControls();
bindShare();
const order = (key, what) => connection.order(key, what);
const collapse = new Collapse(order);
const closingIn = new ClosingIn(collapse.track);
const zoom = new Zoom();
new Drawing(collapse.player.transport);
bindUploads(order);
follow(["tab", "scaling", "map"], () => queueMicrotask(reveal));

// What the server says of the controls waits until it has heard all that the visitor has done.
const controlStates = new Map();
const outdated = new Set();
onChoice((name, text) => {
  outdated.add(name);
  if (name.endsWith("picker")) return;
  noteStep(name);
  if (one(`#sliders [data-control="${name}"]`)) collapse.player.transport.hold();
  order(name, { set: name, text });
});

let presses = 0;
root.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-action]");
  if (!button) return;
  const about = { t: collapse.player.transport.position, picker: setting(`${setting("tab")} picker`), ...exportOptions() };
  if (/step|lessons|pick|remedy|pin|continue/.test(button.dataset.action)) noteStep("action");
  order(presses++, { action: button.dataset.action, value: button.value, ...about });
});

function showPins(pins) {
  const button = ({ label, help }, value) => {
    const element = Object.assign(document.createElement("button"), { textContent: label, title: help, value });
    element.dataset.action = "unpin";
    return element;
  };
  one("#pins").replaceChildren(...pins.map(button));
}

const SHOW = {
  control: (state, name) => (controlStates.set(name, state), outdated.add(name)),
  html: (html, name) => showHtml(one(`[data-html="${name}"]`), html),
  placeholder: (text, name) => (one(`[data-control="${name}"] input`).placeholder = text),
  button: ({ text, ...properties }, name) => {
    const button = Object.assign(one(`[data-button="${name}"]`), { disabled: false }, properties);
    if (text) say(button, text);
  },
  answered: (request) => connection.answered(request),
  runs: (wanted) => collapse.want(wanted),
  threshold: (state) => closingIn.show(state),
  link: showLink,
  pins: showPins,
  export: showExport,
  compiling: showCompiling,
};

function showChanges({ changes }) {
  for (const [key, value] of Object.entries(changes)) {
    const [kind, ...name] = key.split(" ");
    SHOW[kind]?.(value, name.join(" "));
  }
  if (!connection.settled) return;
  for (const name of outdated) {
    if (controlStates.has(name) && (!name.endsWith("picker") || `control ${name}` in changes)) showControl(name, controlStates.get(name));
  }
  outdated.clear();
}

function addLabFigures({ tab, figures: declarations }) {
  const fresh = !figures[declarations[0].name];
  declare(declarations);
  const own = declarations.map(({ name }) => figures[name]);
  for (const figure of fresh ? own : []) {
    figure.on("tap", ({ x, y }) => {
      if (!Number.isFinite(x + y)) return;
      noteStep("action");
      order("tap", { action: `${tab} tap`, figure: figure.name, x, y });
    });
    if (tab === "times") figure.x = own[0].x;
  }
  if (fresh && tab === "times") own[0].x.onMove(() => order("window", { action: "times window", window: own[0].x.window }));
  reveal();
  one("#loading")?.remove();
}

const TAKE = {
  shown: showChanges,
  figures: addLabFigures,
  drawing: (drawing) => figures[drawing.figure].draw(drawing),
  frames: (message) => collapse.takeFrames(message),
  detail: (message) => collapse.takeDetail(message),
  cue: (cue) => collapse.takeCue(cue),
  journey: (journey) => collapse.takeExtra("journey", () => journey),
  reel: (reel) => collapse.takeExtra("film", (film) => (reel.t[0] === 0 || !film ? new Film() : film).take(reel)),
  heavens: (heavens) => collapse.player.sky.takeHeavens(heavens),
  "journey summary": ({ text }) => collapse.takeExtra("journey", (journey) => ({ ...journey, summary: text })),
  echo: (echo) => zoom.take(echo),
  "forget echoes": () => zoom.forget(),
  notice: ({ text }) => notify(text),
  upload: sendNextChunk,
  download,
};

const reload = () => reloadWith(connection.pending);
let [trouble, probing] = ["", false];

async function showState(state) {
  showTrouble((trouble = state));
  if (!host.isPage || !state) return;
  if (state === "lost") return whenServerIsBack(reload);
  if (probing) return;
  // After any `beforeunload`, such as a download's, Bokeh no longer reports a lost connection.
  probing = true;
  const answers = await serverAnswers();
  if (answers) setTimeout(() => (probing = false), 5000);
  else if (trouble) connection.giveUp();
}

const connection = new Connection({
  link: () => (host.isPage ? currentLink() : null),
  take: (message) => TAKE[message.kind](message),
  restart: () => collapse.forget(),
  isWaiting: () =>
    !one("#exporting").hidden ||
    (setting("tab") === "collapse" ? one("#status").dataset.final !== "true" : Boolean(one(`#tab-${setting("tab")} [value=cancel]`))),
  showState,
});
one("#lost button").addEventListener("click", reload);
if (host.isPage) bindAddress(order);
