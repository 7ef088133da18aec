// All figures of the page, by name.
import { one } from "./dom.js";
import { Figure } from "./figure.js";
import { follow } from "./settings.js";
import { restyle } from "./theme.js";

const { palettes, themes, decades, figures: mainFigures } = JSON.parse(one("#declarations").textContent);
export { decades };
export const figures = {};
const LONGEST_WAIT_MS = 150;
let building = Promise.resolve();

export function declare(declarations) {
  for (const declaration of declarations) figures[declaration.name] ??= new Figure(declaration, palettes, themes);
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
  });
}

Bokeh.set_log_level("warn");
declare(mainFigures);
addEventListener("figure-event", ({ detail }) => figures[detail.figure]?.take(detail));
follow(["dark", "present"], () => Object.values(figures).forEach(({ plot }) => plot && restyle(plot, themes)));
