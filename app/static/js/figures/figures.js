// All figures of the lab, by name.
import { listen, mark, one, onRemoval, root } from "../base/dom.js";
import { follow } from "../base/state.js";
import { Figure } from "./figure.js";
import { restyle } from "./theme.js";

export const figures = {};
const LONGEST_WAIT_MS = 150;
let building = Promise.resolve();

export function declare(declarations) {
  for (const declaration of declarations) figures[declaration.name] ??= new Figure(declaration);
}

// Builds those that have come into view, one by one, so that the first already moves while the others come.
export function reveal() {
  building = building.then(async () => {
    for (const figure of Object.values(figures)) {
      if (figure.plot || !figure.visible) continue;
      await figure.embed();
      await Promise.race([figure.filled, new Promise((done) => setTimeout(done, LONGEST_WAIT_MS))]);
      await new Promise((done) => setTimeout(done));
    }
  }).catch(reportError); // or one failure would keep every later figure from being built
}

// Each profile gets a card of its own, and a copy of the one declared figure.
function profileCard({ name, title, subtitle, help }) {
  const card = one("#profile-card").content.firstElementChild.cloneNode(true);
  mark(card, { figure: name, part: name });
  [one("h2 b", card).textContent, one("h2 span", card).textContent, one(".plot", card).id] = [title, subtitle, `plot-${name}`];
  one(".help", card).ariaLabel = one(".help", card).dataset.help = help + host.assets.marks;
  return card;
}

export const profileCards = [...host.assets.profiles, ...host.plots];
const profile = host.assets.figures.find(({ name }) => name === "profile");
one("#main-grid").append(...profileCards.map(profileCard));
declare([...host.assets.figures.filter((each) => each !== profile), ...profileCards.map(({ name }) => ({ ...profile, name, followsCloseUps: true }))]);

listen(window, "collapse-lab-figure", ({ detail }) => Object.values(figures).find(({ plot }) => plot === detail.plot)?.take(detail));
follow(["dark", "system", "present"], () => Object.values(figures).forEach(({ plot }) => plot && restyle(plot)));
new ResizeObserver(reveal).observe(root);
onRemoval(() => building.then(() => Object.values(figures).forEach((figure) => figure.remove())));
