// All figures of the page, by name.
import { one } from "./dom.js";
import { Figure } from "./figure.js";
import { follow } from "./settings.js";
import { restyle } from "./theme.js";

export const { palettes, decades, figures: mainFigures } = JSON.parse(one("#declarations").textContent);
export const figures = {};

export function declare(declarations) {
  for (const declaration of declarations) figures[declaration.name] ??= new Figure(declaration, palettes);
}

// Builds those that have come into view.
export function reveal() {
  return Promise.all(Object.values(figures).filter((figure) => figure.visible).map((figure) => figure.embed()));
}

Bokeh.set_log_level("warn");
declare(mainFigures);
addEventListener("figure-event", ({ detail }) => figures[detail.figure]?.take(detail));
follow(["dark", "present"], () =>
  // After the page has taken its new colours.
  queueMicrotask(() => Object.values(figures).forEach(({ plot }) => plot && restyle(plot))),
);
