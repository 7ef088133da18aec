// Brings the plot that a lesson's step is about into view, and outlines it.
import { all, one, prefersStillness } from "../base/dom.js";
import { setting } from "../base/state.js";
import { isShape } from "../shape/shape.js";
import { isSky } from "../sky/sky.js";
import { isPenrose } from "../views/penrose.js";

const GAP_PIXELS = 4;
const isShown = (card) => card.offsetWidth > 0;
const isSticky = (selector) => getComputedStyle(one(selector)).position === "sticky";
const coveredBy = (selector) => (isSticky(selector) ? one(selector).offsetHeight : 0);

// `part` is a name as in a link's `show`. Without one, a picture that the step has opened is meant.
export function spotlight(part) {
  const name = setting("lesson") ? part || (isPenrose() && "diagram") || ((isSky() || isShape()) && "disc") : null;
  for (const card of all("#main-grid > .card")) card.toggleAttribute("data-spotlight", card.dataset.part === name);
}

// Returns how far `scroller` has to move down for the card to be in view.
function distanceTo(card, scroller) {
  const room = scroller.getBoundingClientRect();
  const top = room.top + coveredBy("#lesson");
  const bottom = room.bottom - coveredBy("#sliders") - coveredBy("#warnings");
  // On a phone the style sheet has moved the plot up to just below the clocks, which should be seen too.
  if (getComputedStyle(card).order === "-1") return one("#player").getBoundingClientRect().top - top - GAP_PIXELS;
  const box = card.getBoundingClientRect();
  return Math.min(box.top - top, Math.max(box.bottom - bottom, 0));
}

export function scrollToSpotlight() {
  const card = all("[data-spotlight]").find(isShown) ?? all(`#tab-${setting("tab")} .card`).find(isShown);
  if (!card) return;
  // Only the lab's own parts are scrolled. scrollIntoView would also move a page that the lab is set into.
  const scroller = isSticky("#lesson") ? one("#lesson").parentNode : one("main");
  scroller.scrollBy({ top: distanceTo(card, scroller), behavior: prefersStillness() ? "instant" : "smooth" });
  one("#lesson").scrollTop = 0;
}
