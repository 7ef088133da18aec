// Plays the steered echoes. Past the last that was computed it repeats them, as the solution itself does.
import { mark, one, prefersStillness, say } from "../base/dom.js";
import { on } from "../base/messages.js";
import { around, mix } from "../base/run.js";
import { follow } from "../base/state.js";
import { Transport } from "../base/transport.js";
import { figures } from "../figures/figures.js";
import { circles, spin } from "../figures/spin.js";
import { raised } from "./status.js";

const SECONDS_PER_ECHO = 2;
const SWING = 2.4;
const RIVAL_STRIDE = 7;

function framesOf(echoFrames) {
  const { x, sign } = echoFrames;
  const { log_time: times, phase, field, compactness } = echoFrames.frames;
  const row = (rows, index) => rows.slice(index * x.length, (index + 1) * x.length);
  return [...times].map((time, index) => ({
    time,
    sign,
    phase: phase[index],
    field: row(field, index).map((value) => sign * value),
    compactness: row(compactness, index),
  }));
}

// The same frame some echoes later.
function repeated(frame, echoes, half) {
  const turn = (-1) ** echoes;
  const later = { time: frame.time + echoes * half, phase: frame.phase + echoes };
  return { ...frame, ...later, field: frame.field.map((value) => turn * value) };
}

function between(frames, value, key) {
  const [before, after, share] = around(frames, value, key);
  const [field, compactness] = ["field", "compactness"].map((name) => mix(before[name], after[name], share));
  return { field, compactness, sign: before.sign, phase: before.phase + (value - before[key]) / (after[key] - before[key] || 1) * ((after.phase - before.phase + 1) % 1) };
}

export class Zoom {
  #frames = [];
  #last = [];
  #rival = null;
  #echoes = 0;

  constructor() {
    this.transport = new Transport(one("#zoom-transport"), { seconds: SECONDS_PER_ECHO, draw: () => this.#draw() });
    follow(["tab"], () => this.transport.refresh());
    on("StudyReport", ({ tab }, answer) => tab === "echoes" && this.#begin(answer));
    on("EchoFrames", (echoFrames, answer) => (this.#begin(answer), this.#take(echoFrames)));
  }

  #begin(answer) {
    if (answer === this.answer) return;
    this.answer = answer;
    [this.#frames, this.#rival, this.#echoes] = [[], null, 0];
    for (const name of ["zoom_disc", "zoom_field", "zoom_compactness"]) {
      for (const layer of Object.keys(figures[name]?.keys ?? {})) figures[name].set(layer, null);
    }
    say(one("#zoom-scale"), "Looking for the threshold…");
    mark(one("#zoom-scale"), { searching: true });
  }

  #take(echoFrames) {
    const frames = framesOf(echoFrames);
    mark(one("#zoom-scale"), { searching: false });
    [this.x, this.half] = [echoFrames.x, echoFrames.delta / 2];
    if (echoFrames.is_rival) {
      this.#rival = [-1, 0, 1].flatMap((echoes) => frames.map((frame) => repeated(frame, echoes, this.half)));
    } else {
      if (!this.#frames.length) this.transport.cue((this.transport.start = frames[0].time), !prefersStillness());
      this.#frames.push(...(this.#last = frames));
      this.transport.end = frames[0].time + this.half;
      this.transport.seconds = SECONDS_PER_ECHO * ++this.#echoes;
    }
    figures.zoom_field.x.fix([0, this.x.at(-1)]);
    figures.zoom_compactness.x.fix([0, this.x.at(-1)]);
    figures.zoom_field.y.fix([-SWING, SWING]);
    figures.zoom_compactness.y.fix([0, 0.6]);
    figures.zoom_disc.colour({ range: [-SWING, SWING] });
    this.transport.refresh();
  }

  #at(time) {
    if (time <= this.#frames.at(-1).time) return between(this.#frames, time, "time");
    const echoes = Math.floor((time - this.#last[0].time) / this.half);
    const frames = [...this.#last, repeated(this.#last[0], 1, this.half)];
    const instant = between(frames, time - echoes * this.half, "time");
    return { ...instant, sign: instant.sign * (-1) ** echoes, field: instant.field.map((value) => value * (-1) ** echoes) };
  }

  #draw() {
    if (!this.#frames.length) return false;
    const [{ x, half, transport }, { zoom_disc: disc, zoom_field: field, zoom_compactness: compactness }] = [this, figures];
    const { position: time, start, end } = transport;
    const now = this.#at(time);
    const before = time - half >= start ? this.#at(time - half) : null;
    const rival = this.#rival && between(this.#rival, now.phase, "phase");
    const some = (values) => values.filter((_, index) => index % RIVAL_STRIDE === 0);
    spin(disc, x, now.field, x.at(-1), { range: [-SWING, SWING] });
    disc.set("rings", circles(...[1, 2, 3, 4, 5, 6].map((halvings) => x.at(-1) * 2 ** ((((time - start) / Math.LN2) % 1) - halvings))));
    field.set("live", { x, y: now.field });
    field.set("before", before && { x, y: before.field.map((value) => -value) });
    field.set("rival", rival && { x: some(x), y: some(rival.field).map((value) => value * now.sign * rival.sign) });
    compactness.set("live", { x, y: now.compactness });
    compactness.set("before", before && { x, y: before.compactness });
    compactness.set("rival", rival && { x: some(x), y: some(rival.compactness) });

    const decades = (time - start) / Math.LN10;
    const factor = `${(10 ** (decades % 1)).toFixed(1)} × 10${raised(Math.floor(decades))}`;
    const beyond = time > end ? ` Past the ${this.#echoes} computed echoes, the last is repeated.` : "";
    say(one("#zoom-scale"), `Magnified ${factor} times, in echo ${Math.floor((time - start) / half) + 1}.${beyond}`);
    transport.show(`magnified ${factor} times`, end);
    return true;
  }
}
