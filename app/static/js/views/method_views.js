// The Method tab's row of views, the hint that leads there, and the marks of the sliders on the errors' figures.
import { all, mark, one, root } from "../base/dom.js";
import { on } from "../base/messages.js";
import { choose, follow, onChoice, setting } from "../base/state.js";
import { figures } from "../figures/figures.js";

const ROOM = 1.15; // beside a mark that lies outside the measured points
const drawings = new Map();

function showViews() {
  mark(root, { method: setting("method"), convergence: setting("convergence") });
  for (const button of all(".views button")) button.ariaPressed = String(button.name === setting("tab") && button.value === setting(button.name));
}

function markPresentMesh({ figure: name, layers, x }) {
  const [figure, degree, cells] = [figures[name], Number(setting("degree")), Number(setting("cells"))];
  if ("your degree" in layers) figure.set("your degree", layers[`line ${degree}`] ?? null);
  if (!("your cells" in layers && x)) return;
  const place = { error_degree: degree, error_unknowns: cells * (degree + 1) }[name] ?? cells;
  figure.set("your cells", { x: [place] });
  if (name !== "error_degree") figure.x.fix([Math.min(x[0], place / ROOM), Math.max(x[1], place * ROOM)]);
}

export function bindMethodViews() {
  for (const button of all(".views button")) {
    button.addEventListener("click", () => {
      const { name, value } = button;
      choose({ ...(name !== setting("tab") && { tab: name }), [name]: value });
      one(`#tab-${name} .views [name="${name}"][value="${value}"]`).focus({ preventScroll: true });
    });
  }
  follow(["tab", "method", "convergence"], showViews);

  const hint = one("#method-hint");
  onChoice((texts) => ("degree" in texts || "cells" in texts) && (hint.hidden = one('[data-opens="method"]').hidden));
  one("button", hint).addEventListener("click", () => choose({ tab: "method", method: "cells" }));

  on("FigureDrawing", (drawing) => drawing.figure.startsWith("error_") && markPresentMesh(drawings.set(drawing.figure, drawing).get(drawing.figure)));
  follow(["degree", "cells"], () => drawings.forEach(markPresentMesh));
}
