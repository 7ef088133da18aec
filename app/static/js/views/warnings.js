// Warnings, each with the buttons that would end it.
import { element, one } from "../base/dom.js";

const SHRINK_AFTER_MS = 1500;
const shown = new WeakMap();
let [isKept, shrinking] = [false, null];

// On a site, the remedy for what is not stored.
export const HOW_TO_RUN = { label: "How to run it", name: "solver", text: "" };

export function remedyButton(remedy) {
  const marks = remedy === HOW_TO_RUN ? { solver: "" } : { action: "remedy" };
  return element("button", { textContent: remedy.label, name: remedy.name, value: remedy.text }, marks);
}

// Each sentence is said once, and each remedy is offered once, however many warnings it would end. A button keeps
// the focus while nothing changes.
export function showWarnings(place, warnings) {
  if (shown.get(place) === JSON.stringify(warnings)) return;
  shown.set(place, JSON.stringify(warnings));
  const offered = new Set();
  const line = (shownWarning) => {
    const paragraph = element("p", { className: `warning ${shownWarning.is_quiet ? "muted" : "problem"}` }, { kind: shownWarning.kind });
    const fresh = shownWarning.remedies.filter((remedy) => !offered.has(remedy.label) && offered.add(remedy.label));
    paragraph.append(element("span", { textContent: shownWarning.sentence }), ...fresh.map(remedyButton));
    return paragraph;
  };
  const distinct = new Map(warnings.map((shownWarning) => [shownWarning.sentence, shownWarning]));
  place.replaceChildren(...[...distinct.values()].map(line));
}

// They come and go with each run. If their panel shrank in between, every plot would jump twice.
export function keepRoomForWarnings(keeps) {
  const panel = one("#warnings");
  if (keeps === isKept) return;
  isKept = keeps;
  clearTimeout(shrinking);
  if (!keeps) shrinking = setTimeout(() => panel.removeAttribute("style"), SHRINK_AFTER_MS);
  else if (panel.offsetHeight) Object.assign(panel.style, { display: "block", minHeight: `${panel.getBoundingClientRect().height}px` });
}
