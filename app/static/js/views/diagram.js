// The space-time diagram.
import { around, resample } from "../base/run.js";
import { setting } from "../base/state.js";
import { extent } from "../figures/axis.js";
import { figures } from "../figures/figures.js";

const { diagram } = figures;
const [ROWS, COLUMNS] = diagram.keys.picture.pixels;

function colouring(quantity, image, symbol, frames) {
  if (quantity === "compactness") {
    // At a mirror the bounces are the point, and they are far from a horizon.
    const usual = frames.map(({ compactness }) => compactness).sort((one, other) => one - other)[frames.length >> 1];
    return { range: [0, frames[0].bounces === null ? 1 : Math.min(2.2 * usual || 1, 1)], palette: "metric", title: "2m/r" };
  }
  const reach = Math.max(...extent([image]).map(Math.abs).filter(Number.isFinite), 1e-30);
  return {
    u_tilde: { range: [-reach, reach], palette: "field", title: symbol },
    log_g: { range: [-reach, 0], palette: "metric", title: "log₁₀ g" },
  }[quantity];
}

function picture(frames, quantity) {
  const [[left, right], [start, end]] = [diagram.x.window, diagram.y.window];
  const r = Float64Array.from({ length: COLUMNS }, (_, column) => left + ((column + 0.5) * (right - left)) / COLUMNS);
  const image = new Float32Array(ROWS * COLUMNS).fill(NaN);
  const rows = new Map();
  const row = (frame) => rows.get(frame) ?? rows.set(frame, resample(frame.profiles.r, frame.profiles[quantity.replace("log_", "")], r)).get(frame);
  for (let index = 0; index < ROWS; index++) {
    const t = start + ((index + 0.5) * (end - start)) / ROWS;
    const [before, after, share] = around(frames, t);
    if (t > frames.at(-1).t) break;
    const [earlier, later] = [row(before), row(after)];
    for (let column = 0; column < COLUMNS; column++) image[index * COLUMNS + column] = earlier[column] + share * (later[column] - earlier[column]);
  }
  return { image, box: [left, start, right - left, end - start] };
}

// NaN lifts the pen: between rays, and once a ray has passed the centre.
function rays(frames) {
  const [x, y] = [[], []];
  for (let ray = 0; ray < frames[0].rays.length; ray++) {
    frames.forEach((frame, index) => {
      x.push(frames[index - 1]?.rays[ray] === 0 ? NaN : frame.rays[ray]);
      y.push(frame.t);
    });
    x.push(NaN);
    y.push(NaN);
  }
  return { x, y };
}

export function drawDiagram(frames, about, unresolvedFrom) {
  const quantity = setting("diagram");
  if (diagram.card.hidden) return;
  const columns = picture(frames, quantity);
  diagram.colour(colouring(quantity, columns.image, about.symbol, frames));
  diagram.set("picture", columns);
  diagram.set("rays", rays(frames));
  const horizon = { x: frames.map((frame) => frame.horizon ?? NaN), y: frames.map(({ t }) => t) };
  for (const layer of ["backing", "horizon"]) diagram.set(layer, horizon);
  const doubt = { left: [0], right: [about.radius], bottom: [unresolvedFrom], top: [frames.at(-1).t] };
  diagram.set("unresolved", unresolvedFrom === null ? null : doubt);
}
