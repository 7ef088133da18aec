// Joins the lab's parts to Python, or to a site that stands in for it.
import { lifetime, one, place, root } from "./base/dom.js";
import { afterEachPacket, on } from "./base/messages.js";
import { onOrder, order, orderAtRest, pendingOrders, sendOrdersTo } from "./base/orders.js";
import { follow, isForResults, onChoice, setting } from "./base/state.js";
import { bindAddress, noteStep } from "./controls/address.js";
import { ClosingIn } from "./controls/closing_in.js";
import { bindControls, showControlStates } from "./controls/controls.js";
import { Drawing } from "./controls/drawing.js";
import { bindFiles } from "./controls/files.js";
import { bindLessons } from "./controls/lessons.js";
import { bindOwnCode } from "./controls/own_code.js";
import { bindShare } from "./controls/share.js";
import { bindShell, notify } from "./controls/shell.js";
import { reveal } from "./figures/figures.js";
import { Collapse } from "./play/collapse.js";
import { Python } from "./python.js";
import { Site } from "./site/site.js";
import { Method } from "./views/method.js";
import { bindMethodViews } from "./views/method_views.js";
import { bindStudies, markStudies } from "./views/studies.js";
import { Zoom } from "./views/zoom.js";

const RECORDING_MS = 1200;

bindShell();
bindControls();
bindShare();
bindStudies();
// What Python says of the controls waits until it has heard all that the visitor has done.
afterEachPacket(() => pendingOrders().length || showControlStates());
const collapse = new Collapse();
const { transport } = collapse.player;
new ClosingIn(collapse);
new Zoom();
new Method();
bindMethodViews();
new Drawing(transport);
bindFiles(transport);
bindOwnCode();
bindLessons(collapse);
follow(["tab", "scaling", "map", "profile", "method", "convergence"], () => queueMicrotask(reveal));
on("Notice", ({ text, remedies }) => notify(text, remedies));

onChoice((texts) => {
  const names = Object.keys(texts).filter((name) => name !== "t");
  if (names.length) noteStep(names[0]);
  // A time means nothing without its clock, so the two always travel together.
  if ("t" in texts || "clock" in texts) orderAtRest("SetTime", { t: texts.t ?? setting("t"), clock: texts.clock ?? setting("clock") });
  for (const name of names.filter((each) => each !== "clock")) {
    if (one(`#sliders [data-control="${name}"]`)) transport.hold();
    order("Set", { name, text: texts[name] }, isForResults(name));
  }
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

const python = host.stored ? null : new Python(collapse);
let site = null;

function markResults() {
  collapse.mark();
  markStudies();
}

function playStored(stored, kind) {
  site = new Site(stored, kind);
  if (!host.isPage) site.order({ type: "OpenLink", link: "" }, true);
}

// A saved notebook holds a recording beside the lab. It plays for as long as Python has not spoken.
function lookForRecording() {
  if (python.hasSpoken || lifetime.signal.aborted) return;
  const recording = document.querySelector(`[data-collapse-lab="${host.model.identity}"]`);
  if (!recording?.textContent) return setTimeout(lookForRecording, RECORDING_MS);
  playStored(JSON.parse(recording.textContent), "recording");
  python.onFirstWord = () => (site = site.close() ?? null);
}

sendOrdersTo({
  order: (...given) => (site?.order(...given), python?.stream.order(...given)),
  pending: () => (site ?? python?.stream)?.pending ?? [],
});
onOrder(markResults);
afterEachPacket(markResults);
if (host.stored) playStored(host.stored, host.model ? "recording" : host.stored.folder ? "site" : "file");
if (host.isPage) bindAddress();
else if (python) (python.stream.resume(), setTimeout(lookForRecording, RECORDING_MS));

// For each time that Panel renders the lab.
export function attach(element, removal) {
  place(element);
  if (removal.aborted) lifetime.abort();
  removal.onabort = () => lifetime.abort();
  python?.watch();
}
