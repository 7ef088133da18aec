// Joins the page's parts to the connection.
import { Collapse } from "./collapse.js";
import { Connection } from "./connection.js";
import { bindControls, showControl } from "./controls.js";
import { takeCones } from "./diagram.js";
import { one, say } from "./dom.js";
import { Drawing } from "./drawing.js";
import { declare, figures, reveal } from "./figures.js";
import { bindUploads, download, sendNextChunk } from "./files.js";
import { follow, onChoice, setting } from "./settings.js";
import { bindShare, exportOptions, showExport } from "./share.js";
import { bindShell, currentLink, notify, showCompiling, showLink } from "./shell.js";
import { Zoom } from "./zoom.js";

bindShell();
bindControls();
bindShare();
const order = (key, what) => connection.order(key, what);
const collapse = new Collapse(order);
const zoom = new Zoom();
new Drawing(collapse.player.transport);
bindUploads(order);
follow(["tab", "scaling"], () => queueMicrotask(reveal));

// What the server says of the controls waits until it has heard all that the visitor has done.
const controlStates = new Map();
const outdated = new Set();
onChoice((name, text) => {
  outdated.add(name);
  if (!name.endsWith("picker")) order(name, { set: name, text });
});

let presses = 0;
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-action]");
  if (!button) return;
  const about = { t: collapse.player.transport.position, picker: setting(`${setting("tab")} picker`), ...exportOptions() };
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
  html: (html, name) => (one(`[data-html="${name}"]`).innerHTML = html), // the server has escaped it
  placeholder: (text, name) => (one(`[data-control="${name}"] input`).placeholder = text),
  button: ({ text, ...properties }, name) => {
    const button = Object.assign(one(`[data-button="${name}"]`), { disabled: false }, properties);
    if (text) say(button, text);
  },
  answered: (request) => connection.answered(request),
  runs: (wanted) => collapse.want(wanted),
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
    figure.on("tap", ({ x, y }) => Number.isFinite(x + y) && order("tap", { action: `${tab} tap`, figure: figure.name, x, y }));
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
  cones: (cones) => (takeCones(cones), collapse.player.redraw()),
  echo: (echo) => zoom.take(echo),
  "forget echoes": () => zoom.forget(),
  notice: ({ text }) => notify(text),
  upload: sendNextChunk,
  download,
};

const connection = new Connection({
  link: currentLink,
  take: (message) => TAKE[message.kind](message),
  opened: () => ((one("#lost").hidden = true), collapse.forget()),
  lost: () => (one("#lost").hidden = false),
});
