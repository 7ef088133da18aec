// Plays the frames of the Method tab. They are never interpolated, since jumps and meshes have no halfway point.
import { mark, one, prefersStillness, say } from "../base/dom.js";
import { afterEachPacket, answerTo, on } from "../base/messages.js";
import { isPending } from "../base/orders.js";
import { slices } from "../base/run.js";
import { choose, follow, setting } from "../base/state.js";
import { Transport } from "../base/transport.js";
import { Axis } from "../figures/axis.js";
import { figures } from "../figures/figures.js";
import { digits } from "./status.js";
import { bindSweeping, drawSweeps, within } from "./sweeping.js";

const SECONDS = 6; // for Python's 200 frames
const MOST_DOTS = 160; // more would run into each other, and take long to paint
const ALONG_RADIUS = {
  cells: ["cell_polynomials", "cell_error"],
  sweeps: ["cell_polynomials", "sweep_w", "sweep_g", "sweep_z"],
  theorems: ["cell_polynomials", "metric_bounds"],
};
const OVER_TIME = { cell_history: "y", stability_budget: "x", stability_dissipation: "x", mass_and_reference: "x" };
const ROUND_HEIGHTS = [1, 1.5, 2, 3, 5, 7, 10];
const clock = () => (setting("clock") === "centre" ? "tau" : "t");

function framesOf(methodFrames) {
  const { t: times, tau, readouts, lengths, layers } = methodFrames;
  const frames = times.map((t, index) => ({ t, tau: tau[index], readout: readouts[index], layers: {} }));
  for (const [name, columns] of Object.entries(layers)) {
    for (const [axis, column] of Object.entries(columns)) {
      [...slices(column, lengths[name])].forEach((part, index) => part.length && ((frames[index].layers[name] ??= {})[axis] = part));
    }
  }
  return frames;
}

// Round heights that hold all the points within a window of radii, so that an axis seldom has to change.
function heightsOf(curves, [left, right]) {
  let [low, high] = [0, 0]; // zero is always shown, and keeps the axis from following every wiggle
  for (const { x, y } of curves) {
    for (let index = 0; index < (y?.length ?? 0); index++) {
      if (x && (x[index] < left || x[index] > right)) continue;
      if (y[index] < low) low = y[index];
      if (y[index] > high) high = y[index];
    }
  }
  const size = Math.max(high, -low) || 1;
  const power = 10 ** Math.floor(Math.log10(size));
  const quarter = (power * ROUND_HEIGHTS.find((lead) => lead * power >= size * (1 - 1e-6))) / 4;
  return [(Math.floor(low / quarter + 1e-6) - 0.15) * quarter, (Math.ceil(high / quarter - 1e-6) + 0.15) * quarter];
}

// Draws the dots that lie within a window of radii, or asks for a zoom if they are too many.
function drawDots(figure, name, dots, [left, right]) {
  const seen = dots && within(dots, left, right);
  const isCrowded = seen?.x.length > MOST_DOTS;
  figure.set(name, isCrowded ? { x: [], y: [] } : seen);
  figure.labelLayer(name, isCrowded ? `${figure.keys[name].label} (zoom in)` : undefined);
}

export class Method {
  #radii = new Axis({ bounded: true });
  #status = { answer: null, isBusy: true };
  #single = null; // the exact frame at which playback is paused
  #extent = null; // of the run on the screen: its radius, its end time and its stable step
  #drawn = null;
  #chosenRadius = null;
  #isBound = false;

  constructor() {
    this.transport = new Transport(one("#method-transport"), { seconds: SECONDS, draw: () => this.#draw(), moved: () => this.#chooseTime() });
    on("MethodFrames", (methodFrames, answer) => {
      const { study, radius, t_end: end, stable_step: stableStep } = methodFrames;
      const [frames, extent] = [framesOf(methodFrames), { radius, end, stableStep }];
      if (methodFrames.is_single) this.#single = { study, frame: frames[0], extent };
      else Object.assign(answer, { frames: [...(answer.frames ?? []), ...frames], extent });
    });
    on("StudyStatus", ({ name, answer, is_busy: isBusy }) => name === "method" && (this.#status = { answer, isBusy }));
    on("Cue", ({ t, playing }) => playing && !isPending("SetTime") && this.transport.cue(t, !prefersStillness()));
    afterEachPacket(() => setting("tab") === "method" && this.#redraw());
    follow(["tab", "t"], () => this.#followTime());
    follow(["method", "clock", "dt"], () => this.#redraw());
    this.#radii.onMove(() => this.#redraw());
    bindSweeping(() => this.#redraw());
    one("#step-share input").addEventListener("input", ({ target }) => {
      choose({ dt: Number(target.value) ? String(Number((target.value * this.#extent.stableStep).toPrecision(3))) : "" });
    });
  }

  #redraw() {
    this.#drawn = null;
    this.transport.refresh();
  }

  #followTime() {
    if (setting("t") !== "") this.transport.cue(Number(setting("t")), false);
    else this.transport.cue(this.transport.position, !prefersStillness());
  }

  #chooseTime() {
    const t = this.transport.playing ? "" : String(this.transport.position);
    if (t !== setting("t")) choose({ t });
  }

  // The figures come only when the tab is first opened.
  #bindFigures() {
    for (const name of new Set(Object.values(ALONG_RADIUS).flat())) figures[name].shareX(this.#radii);
    for (const name of ALONG_RADIUS.cells) figures[name].on("tap", ({ x }) => ((this.#chosenRadius = x), this.#redraw()));
    for (const [name, side] of Object.entries(OVER_TIME)) figures[name].on("tap", (event) => this.transport.seek(this.#nearest(event[side], "t")?.[clock()]));
    this.#isBound = true;
  }

  get #frames() {
    return answerTo(this.#status.answer).frames ?? [];
  }

  #nearest(time, key) {
    return this.#frames.reduce((best, frame) => (Math.abs(frame[key] - time) < Math.abs(best[key] - time) ? frame : best), this.#frames[0]);
  }

  #showStep() {
    const [slider, dt] = [one("#step-share input"), Number(setting("dt"))];
    const share = dt / this.#extent.stableStep;
    slider.disabled = false;
    if (!slider.matches(":active")) slider.value = share;
    say(one("#step-share output"), (slider.ariaValueText = dt ? `${share.toFixed(2)} of the stable step: dt = ${dt}` : "chosen by the solver"));
  }

  #drawModes({ layers }, edges) {
    const sizes = layers["cell_modes/sizes"].y;
    const count = sizes.length / (edges.length - 1);
    const lastModes = sizes.filter((_, index) => index % count === count - 1);
    const clicked = this.#chosenRadius === null ? -1 : edges.findIndex((edge) => edge > this.#chosenRadius) - 1;
    const cell = clicked >= 0 ? clicked : lastModes.indexOf(Math.max(...lastModes));
    const own = [...sizes.slice(cell * count, (cell + 1) * count)];
    const [numbers, floor] = [own.map((_, j) => j), 2 * Math.floor(Math.min(...own) / 2 - 0.25)];
    const bars = { left: numbers.map((j) => j - 0.35), right: numbers.map((j) => j + 0.35), bottom: own.map(() => floor), top: own };
    const figure = figures.cell_modes;
    figure.set("bars", bars);
    figure.x.fix([-0.6, count - 0.4]);
    figure.y.fix([floor, 2 * Math.ceil(Math.max(...own) / 2)]);
    figure.change("ticks", ({ below: [{ ticker }] }) => ticker.ticks.length === count || (ticker.ticks = numbers));
    figure.caption(`Cell ${cell + 1}, from r = ${digits(edges[cell], 4)} to ${digits(edges[cell + 1], 4)}`);
    return cell;
  }

  #drawFrame(frame) {
    const [{ layers }, view] = [frame, setting("method")];
    const edges = layers["cell_polynomials/edges"].x;
    this.#radii.fix([0, this.#extent.radius]);
    for (const name of ALONG_RADIUS[view]) {
      const [figure, own] = [figures[name], Object.keys(figures[name].keys).filter((layer) => layer !== "chosen")];
      const curves = own.map((layer) => layers[`${name}/${layer}`] ?? null);
      figure.y.fix(heightsOf(curves.filter(Boolean), this.#radii.window), { keepZoom: true });
      if (name.startsWith("sweep_")) continue;
      own.forEach((layer, index) => (figure.keys[layer].kind === "Scatter" ? drawDots(figure, layer, curves[index], this.#radii.window) : figure.set(layer, curves[index])));
    }
    const cell = view === "cells" ? this.#drawModes(frame, edges) : view === "sweeps" ? drawSweeps(layers, edges) : null;
    const [bottom, top] = figures.cell_polynomials.y.window;
    figures.cell_polynomials.set("chosen", cell === null ? null : { left: [edges[cell]], right: [edges[cell + 1]], bottom: [bottom], top: [top] });
    for (const [name, side] of Object.entries(OVER_TIME)) if (figures[name].visible) figures[name].set("cursor", { [side]: [frame.t] });
    say(one("#method-readout"), frame.readout);
  }

  // The frame for the present time, if one has come for these settings and for this view.
  #presentFrame() {
    const [{ position, playing }, key, single] = [this.transport, clock(), this.#single];
    const isExact = !playing && key === "t" && single?.frame.t === Math.min(position, this.#extent.end);
    const isCurrent = this.#status.answer === null || this.#status.answer === single?.study;
    const hasCome = position <= this.#frames.at(-1)?.[key] || !this.#status.isBusy;
    const frame = isExact && isCurrent ? single.frame : hasCome && this.#nearest(position, key);
    const needed = { cells: "cell_modes/sizes", sweeps: "sweep_w/inside", theorems: "metric_bounds/g" }[setting("method")];
    return frame?.layers?.[needed] ? frame : null;
  }

  #draw() {
    this.#extent = answerTo(this.#status.answer).extent ?? this.#single?.extent ?? this.#extent;
    if (!(this.#extent && figures.cell_modes)) return false;
    if (!this.#isBound) this.#bindFigures();
    const [{ transport }, key, last] = [this, clock(), this.#frames.at(-1)];
    const isComplete = Boolean(last) && !this.#status.isBusy;
    transport.end = key === "t" ? this.#extent.end : (last?.tau ?? transport.end);
    if (setting("t") !== "") transport.position = Number(setting("t"));
    transport.keepWithin(last?.[key] ?? 0, isComplete);
    if (!transport.playing && setting("t") === "" && isComplete && !isPending("OpenLink", "OpenStep")) this.#chooseTime();
    const frame = this.#presentFrame();
    if (frame && frame !== this.#drawn) this.#drawFrame((this.#drawn = frame));
    mark(one("#tab-method .grid"), { stale: !frame && !transport.playing, t: frame?.t ?? "" });
    this.#showStep();
    transport.show(frame ? `${digits(frame[key], 3)} of ${Number(transport.end.toPrecision(4))}` : "computing…", last?.[key] ?? 0);
    return true;
  }
}
