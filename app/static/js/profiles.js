// The plots of one quantity against r.
import { extent, roomy } from "./axis.js";
import { figures } from "./figures.js";
import { instantAt } from "./run.js";
import { isOn } from "./settings.js";

const METRIC = { g_tilde: "g̃", g: "g" };
const RUG_SLOTS = 160;
const metric = (logarithms) => (isOn("log") ? logarithms : logarithms.map((value) => 10 ** value));
const QUANTITIES = {
  u_tilde: (profiles) => profiles.u_tilde,
  g_tilde: (profiles) => metric(profiles.log_g_tilde),
  g: (profiles) => metric(profiles.log_g),
  compactness: (profiles) => profiles.compactness,
  mass_aspect: ({ r, compactness }) => r.map((radius, index) => (radius * compactness[index]) / 2),
};
export const profileFigures = Object.keys(QUANTITIES).map((name) => figures[name]);

const curve = (name, frame) => frame && { x: frame.profiles.r, y: QUANTITIES[name](frame.profiles) };
const shown = () => profileFigures.filter((figure) => !figure.card.hidden);

// The axes hold the whole run, so that they stand still while it plays.
export function fitProfiles(frames, pins, symbol) {
  const everything = [frames, ...pins.map((pin) => pin?.frames ?? [])].flat();
  for (const figure of shown()) {
    const { name } = figure;
    const bounded = name === "compactness" || (name in METRIC && !isOn("log"));
    const heights = bounded ? [0, 1] : extent([[0], ...everything.map((frame) => curve(name, frame).y)]);
    if (!figure.heightsFixed) figure.y.fix(roomy(heights), { keepZoom: true });
    figure.set("initial", curve(name, frames[0]));
    const title = name === "u_tilde" ? symbol : name in METRIC ? `${isOn("log") ? "log₁₀ " : ""}${METRIC[name]}` : null;
    figure.label({ title });
  }
}

// Cell edges, no more than can be told apart, and taller where the cells are smaller.
function rug(edges, [left, right], baseWidth) {
  const depths = new Map();
  for (let cell = 0; cell + 1 < edges.length; cell++) {
    const slot = Math.floor(((edges[cell] - left) * RUG_SLOTS) / (right - left));
    const depth = Math.min(Math.log2(Math.max(baseWidth / (edges[cell + 1] - edges[cell]), 1)), 12);
    if (!(depths.get(slot)?.[1] >= depth)) depths.set(slot, [edges[cell], depth]);
  }
  return [...depths.values()];
}

// Where collapse leads: g a step at 2M, and g̃ = max(0, 1 − 2M/r).
function limit(name, horizon, right, floor) {
  const outside = Array.from({ length: 120 }, (_, index) => horizon + (right - horizon) * ((index + 0.01) / 119) ** 3);
  const y = [0, 0, ...outside.map((r) => (name === "g" ? 1 : 1 - horizon / r))];
  return { x: [0, horizon, ...outside], y: isOn("log") ? y.map((value) => Math.max(Math.log10(value), floor)) : y };
}

export function drawProfiles(instant, pins, about) {
  const pinned = pins.map((pin) => pin?.frames.at(-1)?.t >= instant.t * (1 - 1e-9) && instantAt(pin.frames, instant.t));
  const [horizon, formed] = [2 * instant.mass, instant.trapped > 0];
  const ticks = rug(instant.edges, figures.g.x.window, about.radius / about.cells);
  const x = ticks.map(([r]) => r);
  for (const figure of shown()) {
    const { name } = figure;
    const [bottom, top] = figure.y.window;
    figure.set("live", curve(name, instant));
    pinned.forEach((frame, slot) => figure.set(`pin ${slot + 1}`, curve(name, frame || null)));
    figure.set("would-be", formed ? null : { x: [horizon] });
    figure.set("horizon", formed ? { x: [horizon] } : null);
    figure.set("inside", formed ? { left: [0], right: [horizon], bottom: [bottom], top: [top] } : null);
    const heights = ticks.map(([, depth]) => bottom + (top - bottom) * (0.025 + 0.007 * depth));
    figure.set("mesh", { x0: x, x1: x, y0: x.map(() => bottom), y1: heights });
    if (name in METRIC) figure.set("limit", isOn("limits") ? limit(name, horizon, about.radius, bottom - 1) : null);
  }
}
