// The Penrose diagram: its colours, the present cone, and the light of the event under the pointer.
import { mark } from "../base/dom.js";
import { resample } from "../base/run.js";
import { setting } from "../base/state.js";
import { figures } from "../figures/figures.js";

const { conformal } = figures;
const [ROWS, COLUMNS] = conformal.keys.picture.pixels;
const HIGHEST = 255;
conformal.margins = [62, 24]; // for the words on either side, in pixels
let [penroseDiagram, painted, summary] = [null, null, ""];

export const isPenrose = () => ["conformal", "curvature"].includes(setting("diagram"));
const isWithin = (u, v) => u >= 0 && u <= penroseDiagram.last_cone && v >= u && v <= endOf(u);

function endOf(u) {
  const { ends, last_cone: last } = penroseDiagram;
  const place = Math.min(u / last, 0.99999) * (ends.length - 1);
  return ends[Math.floor(place)] + (place % 1) * (ends[Math.floor(place) + 1] - ends[Math.floor(place)]);
}

const path = (...events) => ({ x: events.map(([u, v]) => v - u), y: events.map(([u, v]) => v + u) });

// Turns the grid over (U, V) by 45°.
function picture(levels, [low, high]) {
  const [side, height] = [Math.sqrt(levels.length), penroseDiagram.last_cone + 1];
  const image = new Float32Array(ROWS * COLUMNS).fill(NaN);
  for (let row = 0; row < ROWS; row++) {
    for (let column = 0; column < COLUMNS; column++) {
      const [x, time] = [(column + 0.5) / COLUMNS, (height * (row + 0.5)) / ROWS];
      const [u, v] = [(time - x) / 2, (time + x) / 2];
      if (!isWithin(u, v)) continue;
      const [i, j] = [(u / penroseDiagram.last_cone) * (side - 1.001), v * (side - 1.001)];
      const at = Math.floor(i) * side + Math.floor(j);
      const along = (first) => levels[first] + (j % 1) * (levels[first + 1] - levels[first]);
      image[row * COLUMNS + column] = low + ((high - low) * (0.5 + along(at) + (i % 1) * (along(at + side) - along(at)))) / (HIGHEST + 1);
    }
  }
  return { image, box: [0, 0, 1, height] };
}

// `interior` is missing while that of the present run is being computed.
export function drawPenrose({ interior, summary: text }, hidesFuture) {
  mark(conformal.card, { stale: !interior });
  if (hidesFuture) return (conformal.caption(""), conformal.cover("Its very shape tells the fate. Play to the end, or press Reveal."));
  if (conformal.card.hidden || !(interior || penroseDiagram)) return conformal.cover("Following the light…");
  if (!interior) return;
  conformal.caption((summary = text ?? ""));
  const colouring = (penroseDiagram = interior.diagram) && penroseDiagram.colourings[setting("diagram")];
  conformal.cover(penroseDiagram ? "" : interior.failure);
  if (!colouring || painted === colouring) return;
  painted = colouring;
  const { colours, palette, labels } = colouring.bar;
  conformal.draw({ ...penroseDiagram.outline, x: [0, penroseDiagram.outline.x[1] - 0.08], colours, palette, labels });
  conformal.set("picture", picture(colouring.levels, colours));
}

export function drawCone(tau) {
  if (!penroseDiagram || conformal.card.hidden) return;
  const u = resample(penroseDiagram.tau, penroseDiagram.cones, [tau])[0];
  conformal.set("slice", path([u, u], [u, endOf(u)]));
}

function point({ x, y }) {
  const [u, v] = [(y - x) / 2, (y + x) / 2];
  if (!penroseDiagram || !isWithin(u, v)) {
    conformal.set("light", null);
    return conformal.caption(summary);
  }
  const inwards = Math.min(v, penroseDiagram.top - v, penroseDiagram.last_cone);
  const beyondCentre = inwards === v ? [[v, endOf(v)]] : [];
  conformal.set("light", path([u, endOf(u)], [u, v], [inwards, v], ...beyondCentre));
  const escapes = penroseDiagram.is_open ? "gets out" : "reaches r = b";
  const horizon = penroseDiagram.event_horizon ?? Infinity;
  if (u > horizon && u < penroseDiagram.cauchy_end) conformal.caption("No light from here gets out. Outgoing light meets the Cauchy horizon.");
  else if (u > horizon && u < penroseDiagram.singular_from) conformal.caption("No light from here gets out. Where outgoing light ends was not computed.");
  else if (u > horizon) conformal.caption("No light from here gets out: it all ends in the singularity.");
  else if (v > horizon) conformal.caption(`Outgoing light from here ${escapes}. Ingoing light falls in.`);
  else conformal.caption(`All light from here ${escapes}.`);
}

for (const type of ["mousemove", "tap"]) conformal.on(type, point);
conformal.on("mouseleave", () => point({}));
