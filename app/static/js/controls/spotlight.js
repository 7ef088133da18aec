// Brings the plot that a lesson's step is about into view, and outlines it.
import { all, one, prefersStillness } from "../base/dom.js";
import { setting } from "../base/state.js";
import { isSky } from "../sky/sky.js";
import { isPenrose } from "../views/penrose.js";

const GAP_PIXELS = 4;

// `part` is a name as in a link's `show`. Without one, a picture that the step has opened is meant.
export function spotlight(part) {
  const name = setting("lesson") ? part || (isPenrose() && "diagram") || (isSky() && "disc") : null;
  for (const card of all("#main-grid > .card")) card.toggleAttribute("data-spotlight", card.dataset.part === name);
}

export function scrollToSpotlight() {
  const card = all("[data-spotlight]").find((each) => each.offsetWidth) ?? all(`#tab-${setting("tab")} .card`).find((each) => each.offsetWidth);
  if (!card) return;
  // Only the lab's own parts are scrolled. scrollIntoView would also move a page that the lab is set into.
  const behavior = prefersStillness() ? "instant" : "smooth";
  const [lesson, main, page] = [one("#lesson"), one("main"), one("#lesson").parentNode];
  const isStacked = getComputedStyle(lesson).position === "sticky";
  const [box, room] = [card.getBoundingClientRect(), (isStacked ? page : main).getBoundingClientRect()];
  const covered = (selector) => (getComputedStyle(one(selector)).position === "sticky" ? one(selector).offsetHeight : 0);
  const [top, bottom] = [room.top + covered("#lesson"), room.bottom - covered("#sliders") - covered("#warnings")];
  // On a phone the plot has moved up to just below the clocks. Elsewhere the plots move no further than they must.
  const clocks = getComputedStyle(card).order === "-1" && one("#player").getBoundingClientRect();
  const distance = clocks ? clocks.top - top - GAP_PIXELS : Math.min(box.top - top, Math.max(box.bottom - bottom, 0));
  (isStacked ? page : main).scrollBy({ top: distance, behavior });
  lesson.scrollTop = 0;
}
