// Joins the lab's parts to Python.
import { lifetime, one, place, root } from "./base/dom.js";
import { afterEachPacket, bytesOf, on, onOrder, order } from "./base/messages.js";
import { follow, isForResults, onChoice, setting } from "./base/settings.js";
import { Stream } from "./base/stream.js";
import { bindAddress, noteStep, reloadWith, serverAnswers, whenServerIsBack } from "./controls/address.js";
import { ClosingIn } from "./controls/closing_in.js";
import { bindControls, showControlStates } from "./controls/controls.js";
import { Drawing } from "./controls/drawing.js";
import { bindFiles } from "./controls/files.js";
import { bindLessons } from "./controls/lessons.js";
import { bindShare } from "./controls/share.js";
import { bindShell, notify, showTrouble } from "./controls/shell.js";
import { reveal } from "./figures/figures.js";
import { Collapse } from "./play/collapse.js";
import { bindStudies, markStudies } from "./views/studies.js";
import { Zoom } from "./views/zoom.js";

bindShell();
bindControls();
bindShare();
bindStudies();
// What Python says of the controls waits until it has heard all that the visitor has done.
afterEachPacket(() => stream.pending.length || showControlStates());
const collapse = new Collapse();
const { transport } = collapse.player;
new ClosingIn(collapse);
new Zoom();
new Drawing(transport);
bindFiles(transport);
bindLessons(collapse.player);
follow(["tab", "scaling", "map"], () => queueMicrotask(reveal));
on("Notice", ({ text }) => notify(text));

onChoice((name, text) => {
  noteStep(name);
  if (one(`#sliders [data-control="${name}"]`)) transport.hold();
  order("Set", { name, text }, isForResults(name));
});

const ACTIONS = {
  remedy: ({ name, value }) => order("Set", { name, text: value }, true),
  pin: () => order("Pin", {}),
  unpin: ({ value }) => order("Unpin", { index: Number(value) }),
  continue: () => order("Continue", {}, true),
};
root.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-action]");
  if (!ACTIONS[button?.dataset.action]) return;
  noteStep("action");
  ACTIONS[button.dataset.action](button);
});

const reload = () => reloadWith(stream.pending.map((each) => each.order));
let [trouble, probing] = ["", false];

async function noteTrouble(now) {
  showTrouble((trouble = now));
  if (!host.isPage || !trouble) return;
  if (trouble === "lost") return whenServerIsBack(reload);
  if (probing) return;
  // After any `beforeunload`, such as a download's, Bokeh no longer reports a lost connection.
  probing = true;
  if (await serverAnswers()) setTimeout(() => (probing = false), 5000);
  else if (trouble) stream.giveUp();
}

const stream = new Stream({
  send: (text) => host.model.send_msg(text),
  isWaiting: () => !one("#exporting").hidden || (setting("tab") === "collapse" ? collapse.isWaiting : Boolean(one(`#tab-${setting("tab")} [value=cancel]`))),
  showTrouble: noteTrouble,
});

function markResults() {
  const isOutdated = stream.pending.some(({ outdates }) => outdates);
  collapse.mark(isOutdated);
  markStudies(isOutdated);
}

onOrder((...given) => (stream.order(...given), markResults()));
afterEachPacket(markResults);
const take = (packet) => lifetime.signal.aborted || stream.take(packet);
host.model.on("msg:custom", ({ packet }) => take(packet));
host.session.on_event("connection_lost", () => stream.giveUp());
host.session.on_event("client_reconnected", () => lifetime.signal.aborted || stream.resume());
one("#lost button").addEventListener("click", reload);
if (host.isPage) bindAddress(() => stream.pending.some((each) => each.order.type === "OpenLink"));
else stream.resume();

// For each time that Panel renders the lab. Only its handlers of messages outlast that.
export function attach(element, removal) {
  place(element);
  if (removal.aborted) lifetime.abort();
  removal.onabort = () => lifetime.abort();
  host.model.on("packet", () => take(bytesOf(host.model.packet.split(" ")[0])));
}
