// Pointing and zooming without a mouse: by keyboard, and by touch. Both become the events that a mouse would cause.
import { element, one, say } from "../base/dom.js";
import { resample } from "../base/run.js";

const [KEY_STEP, KEY_ZOOM] = [1 / 40, 1.5]; // a share of the plot's side, and a factor
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const ZOOMS = { "+": KEY_ZOOM, "=": KEY_ZOOM, "-": 1 / KEY_ZOOM };
const SIDES = ["x", "y"];
const short = (value) => String(Number(value.toPrecision(5)));

// One side of a plot, measured in shares of what is in view, whether its scale is linear or logarithmic.
function sideOf(plot, side) {
  const { start, end } = plot[`${side}_range`];
  const isLogarithmic = plot[`${side}_scale`].type === "LogScale";
  return {
    at: (share) => (isLogarithmic ? start * (end / start) ** share : start + share * (end - start)),
    shareOf: (value) => (isLogarithmic ? Math.log(value / start) / Math.log(end / start) : (value - start) / (end - start)),
  };
}

export class Pointing {
  #figure;
  #area;
  #readout = element("output", { className: "readout" });
  #shares = [0.5, 0.5]; // where the keyboard's pointer is
  #cross; // two lines that plots/for_browser.py has declared
  #pinchScale = 1;
  #isTouched = false;

  constructor(figure) {
    const area = one(".plot", figure.card);
    [this.#figure, this.#area] = [figure, area];
    const keys = `The arrow keys point and Enter clicks.${figure.square ? "" : " Plus and minus zoom, and 0 shows all again."}`;
    Object.assign(area, { tabIndex: 0, role: "application", ariaLabel: `${one("h2", figure.card).textContent}. ${keys}` });
    this.#cross = figure.plot.center.filter(({ name }) => name === "cross");
    area.after(this.#readout);
    area.addEventListener("keydown", (event) => this.#press(event));
    area.addEventListener("focus", () => area.matches(":focus-visible") && !this.#isDrawnOn && say(this.#readout, keys));
    area.addEventListener("blur", () => this.#leave());
    area.addEventListener("pointerdown", ({ pointerType }) => (this.#isTouched = pointerType === "touch"), { capture: true });
    figure.on("tap", (event) => this.#isTouched && !this.#isDrawnOn && this.#pointAt(event));
    if (figure.square) return;
    figure.on("pinchstart", () => (this.#pinchScale = 1));
    figure.on("pinch", (event) => this.#pinch(event));
    figure.on("doubletap", () => figure.take({ type: "reset" }));
  }

  // Then the keys and the taps are the drawing's.
  get #isDrawnOn() {
    return this.#figure.card.dataset.drawing === "true";
  }

  get #place() {
    const [x, y] = SIDES.map((side, index) => sideOf(this.#figure.plot, side).at(this.#shares[index]));
    return { x, y };
  }

  #press(event) {
    const { key } = event;
    if (event.target !== this.#area || event.ctrlKey || event.metaKey || event.altKey || this.#isDrawnOn) return;
    this.#isTouched = false;
    if (key in ARROWS) this.#move(ARROWS[key]);
    else if (key in ZOOMS && !this.#figure.square) this.#zoom(this.#shares, ZOOMS[key]);
    else if (key === "0") this.#figure.take({ type: "reset" });
    else if (key === "Enter") this.#figure.take({ type: "tap", ...this.#place });
    else return;
    this.#pointAt(this.#place);
    event.preventDefault();
  }

  // At the edge of a zoomed plot, the pointer takes the view along.
  #move(steps) {
    SIDES.forEach((side, index) => {
      const wanted = this.#shares[index] + KEY_STEP * steps[index];
      this.#shares[index] = Math.min(Math.max(wanted, 0), 1);
      const beyond = wanted - this.#shares[index];
      if (beyond && this.#figure[side].zoomed) this.#show(side, beyond, 1 + beyond);
    });
  }

  #show(side, fromShare, toShare) {
    const { at } = sideOf(this.#figure.plot, side);
    this.#figure[side].zoomTo([at(fromShare), at(toShare)]);
  }

  // The point at these shares stays where it is.
  #zoom(shares, factor) {
    SIDES.forEach((side, index) => this.#show(side, shares[index] * (1 - 1 / factor), shares[index] + (1 - shares[index]) / factor));
  }

  #pinch(event) {
    const shares = SIDES.map((side) => sideOf(this.#figure.plot, side).shareOf(event[side]));
    if (shares.every(Number.isFinite) && event.scale > 0) this.#zoom(shares, event.scale / this.#pinchScale);
    this.#pinchScale = event.scale;
  }

  #pointAt({ x, y }) {
    const { plot, square } = this.#figure;
    if (!Number.isFinite(x + y)) return;
    [x, y].forEach((location, index) => this.#cross[index].setv({ location, visible: true }));
    this.#figure.take({ type: "mousemove", x, y });
    const curve = plot.tags.find((layer) => layer.name === "live" && layer.visible)?.data_source.data;
    const value = curve?.x?.length > 1 && x <= curve.x.at(-1) ? `; the curve is at ${short(resample(curve.x, curve.y, [x])[0])}` : "";
    say(this.#readout, square ? "" : `(${short(x)}, ${short(y)})${value}`);
  }

  #leave() {
    say(this.#readout, "");
    for (const span of this.#cross) span.visible = false;
    this.#figure.take({ type: "mouseleave" });
  }
}
