// The Penrose diagram: its colours, the present cone, and the light of the event under the pointer.
import { mark } from "../base/dom.js";
import { resample } from "../base/run.js";
import { setting } from "../base/settings.js";
import { figures } from "../figures/figures.js";

const { conformal } = figures;
const [ROWS, COLUMNS] = conformal.keys.picture.pixels;
const [NOTHING, HIGHEST] = [255, 253];
let [shape, painted, summary] = [null, null, ""];

export const isPenrose = () => ["conformal", "curvature"].includes(setting("diagram"));
const isWithin = (u, v) => u >= 0 && u <= shape.last_cone && v >= u && v <= 1 && u + v <= shape.top;
const endOf = (u) => Math.min(shape.ends[Math.round((u / shape.last_cone) * (shape.ends.length - 1))], shape.top - u);
const path = (...events) => ({ x: events.map(([u, v]) => v - u), y: events.map(([u, v]) => v + u) });

// Turns the grid over (U, V) by 45°.
function picture({ levels, colours: [low, high] }) {
  const [side, height] = [Math.sqrt(levels.length), shape.last_cone + 1];
  const image = new Float32Array(ROWS * COLUMNS).fill(NaN);
  for (let row = 0; row < ROWS; row++) {
    for (let column = 0; column < COLUMNS; column++) {
      const [x, time] = [(column + 0.5) / COLUMNS, (height * (row + 0.5)) / ROWS];
      const [u, v] = [(time - x) / 2, (time + x) / 2];
      if (!isWithin(u, v)) continue;
      const [i, j] = [(u / shape.last_cone) * (side - 1.001), v * (side - 1.001)];
      const at = Math.floor(i) * side + Math.floor(j);
      if (Math.max(levels[at], levels[at + 1], levels[at + side], levels[at + side + 1]) === NOTHING) continue;
      const along = (first) => levels[first] + (j % 1) * (levels[first + 1] - levels[first]);
      image[row * COLUMNS + column] = low + ((high - low) * (0.5 + along(at) + (i % 1) * (along(at + side) - along(at)))) / (HIGHEST + 1);
    }
  }
  return { image, box: [0, 0, 1, height] };
}

// `journey` is missing while that of the present run is being computed.
export function drawPenrose(journey) {
  mark(conformal.card, { stale: !journey });
  if (conformal.card.hidden || !(journey || shape)) return conformal.cover("Following the light…");
  if (!journey) return;
  conformal.caption((summary = journey.summary ?? ""));
  const colouring = (shape = journey.diagram)?.colours[setting("diagram")];
  conformal.cover(shape ? "" : journey.failure);
  if (!colouring || painted === colouring) return;
  painted = colouring;
  conformal.draw({ ...shape.drawing, colours: colouring.colours, palette: colouring.palette, labels: colouring.labels });
  conformal.set("picture", picture(colouring));
}

export function drawCone(tau) {
  if (!shape || conformal.card.hidden) return;
  const u = resample(shape.tau, shape.cones, [tau])[0];
  conformal.set("slice", path([u, u], [u, endOf(u)]));
}

function point({ x, y }) {
  const [u, v] = [(y - x) / 2, (y + x) / 2];
  if (!shape || !isWithin(u, v) || v > endOf(u)) {
    conformal.set("light", null);
    return conformal.caption(summary);
  }
  const inwards = Math.min(v, shape.top - v, shape.last_cone);
  const beyondCentre = inwards === v ? [[v, endOf(v)]] : [];
  conformal.set("light", path([u, endOf(u)], [u, v], [inwards, v], ...beyondCentre));
  const escapes = shape.is_open ? "gets out" : "reaches r = b";
  const horizon = shape.event_horizon ?? Infinity;
  if (u > horizon) conformal.caption("No light from here gets out: it all ends in the singularity.");
  else if (v > horizon) conformal.caption(`Outgoing light from here ${escapes}. Ingoing light falls in.`);
  else conformal.caption(`All light from here ${escapes}.`);
}

for (const type of ["mousemove", "tap"]) conformal.on(type, point);
conformal.on("mouseleave", () => point({}));
