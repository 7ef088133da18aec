// The plots of one quantity against r.
import { mark, one } from "../base/dom.js";
import { markedRadius, instantAt } from "../base/run.js";
import { isOn, setting } from "../base/state.js";
import { extent, roomy } from "../figures/axis.js";
import { figures, profileCards } from "../figures/figures.js";

const RUG_SLOTS = 160;
const MOST_CURVES = 4;
const TITLES_ON_MOMENT = { g: "α", g_tilde: "α/a" };
const { r: LIMITING_RADII, ...LIMITING_PROFILES } = host.assets.limitingProfiles;
const cards = Object.fromEntries(profileCards.map((card) => [card.name, card]));
export const profileFigures = profileCards.map(({ name }) => figures[name]);

const shown = () => profileFigures.filter((figure) => !figure.card.hidden);
const layerOf = (index) => (index ? `live ${index}` : "live");
const columnsOf = (name, { profiles }) => Object.keys(profiles).filter((key) => key === name || key.startsWith(`${name} `));

function curves(name, frame) {
  const plain = cards[name].logarithms && !isOn("log");
  const heights = (key) => (plain ? frame.profiles[key].map((value) => 10 ** value) : frame.profiles[key]);
  return frame ? columnsOf(name, frame).map((key) => ({ x: frame.profiles.r, y: heights(key) })) : [];
}

// The curves of the start, or of a pinned run, are drawn as one line, which NaN breaks. A complex field has only that of its modulus.
function asOneLine(name, frame) {
  const parts = curves(name, frame).slice(0, name === "u_tilde" ? 1 : MOST_CURVES);
  const joined = (axis) => parts.flatMap((part) => [...part[axis], NaN]);
  return parts.length > 1 ? { x: joined("x"), y: joined("y") } : (parts[0] ?? null);
}

// Full rows, whatever the number of cards.
export function arrangeProfiles() {
  const wanted = (name) => isOn("more") || setting("show").split(" ").includes(name);
  for (const name of ["compactness", "mass_aspect"]) figures[name].card.hidden = !wanted(name);
  const count = shown().length;
  shown().forEach(({ card }, index) => mark(card, { half: count - index <= [0, 4, 2][count % 3] }));
}

// The axes hold the whole run, so that they stand still while it plays.
export function fitProfiles(frames, pins, { about }) {
  const everything = [frames, ...pins.map((pin) => pin?.frames ?? [])].flat();
  for (const figure of shown()) {
    const { name, heights, logarithms } = cards[figure.name];
    const title = (frames[0].isMoment && TITLES_ON_MOMENT[name]) || cards[name].title;
    const log = logarithms && isOn("log");
    const whole = () => extent([[0], ...everything.flatMap((frame) => curves(name, frame).map(({ y }) => y))]);
    if (!figure.heightsFixed) figure.y.fix(roomy((!log && heights) || whole()), { keepZoom: true });
    figure.set("initial", asOneLine(name, frames[0]));
    const labels = columnsOf(name, frames[0]).map((key, index, keys) => [layerOf(index), key.slice(name.length + 1) || (keys[1] ? about.symbol : "")]);
    figure.label({ title: name === "u_tilde" ? about.symbol : `${log ? "log₁₀ " : ""}${title}`, ...Object.fromEntries(labels) });
    mark(one(".legend", figure.card), { needed: labels.length > 1 || pins.some(Boolean) || (isOn("limits") && name in LIMITING_PROFILES) });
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

// Where collapse leads. Python gives the curves in units of the horizon's radius.
function limit(name, horizon, floor) {
  const y = LIMITING_PROFILES[name];
  return { x: LIMITING_RADII.map((r) => r * horizon), y: isOn("log") ? y.map((value) => Math.max(Math.log10(value), floor)) : y };
}

export function drawProfiles(instant, pins, { about, errors }) {
  const pinned = pins.map((pin) => !instant.beyond && pin?.frames.at(-1)?.t >= instant.t * (1 - 1e-9) && instantAt(pin.frames, instant.t));
  const [horizon, formed] = [markedRadius(instant), instant.holeRadius > 0 || instant.inside];
  const ticks = rug(instant.edges, figures.g.x.closeUpWindow, about.radius / about.cells);
  const x = ticks.map(([r]) => r);
  for (const figure of shown()) {
    const { name } = figure;
    const [bottom, top] = figure.y.window;
    const live = curves(name, instant);
    figure.cover(errors[name] ?? (live.length ? "" : "Only the distant observer’s cones have this."));
    for (let index = 0; index < MOST_CURVES; index++) figure.set(layerOf(index), live[index] ?? null);
    pinned.forEach((frame, slot) => figure.set(`pin ${slot + 1}`, asOneLine(name, frame)));
    figure.set("would-be", formed || Number.isNaN(horizon) ? null : { x: [horizon] });
    figure.set("horizon", formed ? { x: [horizon] } : null);
    figure.set("inside", instant.holeRadius ? { left: [0], right: [horizon], bottom: [bottom], top: [top] } : null);
    const isAssumed = instant.determinedTo < about.radius * (1 - 1e-6);
    figure.set("assumed", isAssumed ? { left: [instant.determinedTo], right: [about.radius], bottom: [bottom], top: [top] } : null);
    const heights = ticks.map(([, depth]) => bottom + (top - bottom) * (0.025 + 0.007 * depth));
    figure.set("mesh", { x0: x, x1: x, y0: x.map(() => bottom), y1: heights });
    if (name in LIMITING_PROFILES) figure.set("limit", isOn("limits") && !instant.charge && !instant.isMoment ? limit(name, horizon, bottom - 1) : null);
  }
}
