// A position that follows the clock while it plays, and the bar that controls it.
import { lifetime, mark, one, say } from "./dom.js";
import { setting } from "./state.js";

const LONGEST_PAUSE = 0.25; // a longer gap between frames means that nobody was looking
const [SLOW_FRAME_MS, LONGEST_HOLD_MS] = [25, 400];

export class Transport {
  start = 0;
  end = 1;
  position = 0;
  playing = true;
  fastest = Infinity; // a second
  nextStop; // a position that must not be skipped
  #movedAt = null;
  #dragging = false;
  #requested = false;
  #frameMs = 0;
  #heldUntil = 0;
  #starved = false;
  #skips = false;

  // `draw` shows the position; `moved` hears of each change by the visitor.
  constructor(bar, { seconds, draw, moved = () => {} }) {
    Object.assign(this, { bar, seconds, draw, moved, slider: one("input", bar) });
    const actions = {
      toggle: () => (this.playing ? this.seek(this.position) : this.play(this.finished ? this.start : this.position)),
      restart: () => this.play(this.start),
      back: () => this.seek(this.position - Math.min(this.span / 200, this.fastest / 10)),
      forward: () => this.seek(Math.min(this.position + Math.min(this.span / 200, this.fastest / 10), this.nextStop ?? Infinity)),
    };
    for (const [name, act] of Object.entries(actions)) one(`.${name}`, bar).addEventListener("click", act);
    // A host may hide the lab for a while, as in a tab of its own.
    new ResizeObserver(() => this.refresh()).observe(bar.closest("section"));
    this.slider.addEventListener("input", () => this.seek(this.start + (this.slider.value / 1000) * this.span));
    this.slider.addEventListener("pointerdown", () => (this.#dragging = true));
    for (const end of ["pointerup", "pointercancel"]) this.slider.addEventListener(end, () => (this.#dragging = false));
  }

  get span() {
    return this.end - this.start;
  }

  cue(position, playing) {
    const finished = Boolean(this.finished) && !playing && position === this.position;
    Object.assign(this, { position, playing, finished });
    this.#movedAt = null;
    this.refresh();
  }

  play(position) {
    this.cue(position, true);
    this.moved();
  }

  seek(position) {
    if (!Number.isFinite(position)) return;
    this.cue(Math.min(Math.max(position, this.start), this.end), false);
    this.moved();
  }

  // Something else is about to be shown. Where frames are slow, more of the old ones would only delay it.
  hold() {
    if (this.#frameMs > SLOW_FRAME_MS) this.#heldUntil = performance.now() + LONGEST_HOLD_MS;
  }

  // So that the browser can paint something else before the next, slow drawing.
  skipFrame() {
    this.#skips = true;
  }

  // Draws at the browser's next frame.
  refresh() {
    this.#heldUntil = 0;
    this.#request();
  }

  #request() {
    if (this.#requested) return;
    this.#requested = true;
    requestAnimationFrame((now) => {
      this.#requested = false;
      if (this.#skips) return ((this.#skips = false), setTimeout(() => this.#request()));
      if (this.playing && now < this.#heldUntil) return this.#request();
      this.#frameMs += (Math.min(now - (this.#movedAt ?? now), 4 * SLOW_FRAME_MS) - this.#frameMs) / 8;
      const elapsed = this.playing && this.#movedAt !== null ? Math.min((now - this.#movedAt) / 1000, LONGEST_PAUSE) : 0;
      const travelled = elapsed * Number(setting("speed")) * Math.min(this.span / this.seconds, this.fastest);
      this.position = Math.min(this.position + travelled, this.nextStop > this.position ? this.nextStop : Infinity);
      const shown = this.bar.closest("section").offsetWidth > 0 && !lifetime.signal.aborted && this.draw();
      this.#movedAt = shown ? now : null;
      if (shown && this.playing && !this.#starved) this.#request();
    });
  }

  // Playback waits for what is still to come, until the next `refresh`. A paused position may lie ahead of it.
  keepWithin(available, complete) {
    if (this.playing || complete) this.position = Math.min(this.position, available);
    this.finished = complete && this.position >= available;
    this.#starved = this.position >= available;
    if (this.finished) this.playing = false;
  }

  show(text, computed) {
    const { bar, slider, playing, position, end } = this;
    const fraction = (value) => (value - this.start) / (this.span || 1);
    if (!this.#dragging) slider.value = 1000 * fraction(position);
    const filled = `${100 * Math.min(fraction(computed), 1)}%`;
    if (slider.style.getPropertyValue("--filled") !== filled) slider.style.setProperty("--filled", filled);
    say(one(".clock", bar), (slider.ariaValueText = text));
    const toggle = one(".toggle", bar);
    if (bar.dataset.playing !== String(playing)) toggle.title = toggle.ariaLabel = playing ? "Pause" : "Play";
    mark(bar, { playing, position, end });
  }
}
