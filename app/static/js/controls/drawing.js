// Shaping the initial field by dragging on its plot, or with the arrow keys.
import { mark, one } from "../base/dom.js";
import { choose, follow, setting } from "../base/state.js";
import { roomy } from "../figures/axis.js";
import { figures } from "../figures/figures.js";

const BRUSH = 1.3; // in spacings: neighbours follow a dragged point, which keeps the curve gentle
const KEY_STEP = 0.04; // of the plot's height
const LEAST_REACH = 0.6;
const HINT = "Drag to shape the initial field, or choose a point with ← → and move it with ↑ ↓.";

export class Drawing {
  #figure = figures.u_tilde;
  #undone = [];
  #chosen = null;
  #usualDrag;
  #usualSubtitle;

  constructor(transport) {
    const figure = this.#figure;
    const begin = () => {
      this.#undone.push(setting("drawing"));
      transport.seek(0); // where the curve is the one being drawn
    };
    const stroke = ({ x, y }) => this.#pull((x / Number(setting("radius"))) * (this.#heights.length - 1), y);
    const events = { tap: [begin, stroke], panstart: [begin], pan: [stroke] };
    for (const [type, acts] of Object.entries(events)) {
      figure.on(type, (event) => this.#active && acts.forEach((act) => act(event)));
    }
    figure.card.addEventListener("keydown", (event) => this.#active && this.#press(event, begin));
    one(".undo", figure.card).addEventListener("click", () => this.#undo());
    this.#usualSubtitle = one("h2 span", figure.card).textContent;
    follow(["profile"], () => this.#arrange());
    follow(["drawing", "amplitude", "radius"], () => this.#showPoints());
  }

  get #active() {
    return setting("profile") === "drawing" && setting("drawing") !== "";
  }

  get #amplitude() {
    return Number(setting("amplitude")) || 1;
  }

  get #heights() {
    return setting("drawing").split(" ").map(Number);
  }

  #arrange() {
    const [figure, on] = [this.#figure, setting("profile") === "drawing"];
    [this.#undone, this.#chosen, figure.heightsFixed] = [[], null, false];
    mark(figure.card, { drawing: on });
    Object.assign(figure.card, { tabIndex: on ? 0 : -1, role: on ? "application" : null, ariaLabel: on ? HINT : null });
    one("h2 span", figure.card).textContent = on ? "drag to draw" : this.#usualSubtitle;
    one(".undo", figure.card).hidden = !on;
    figure.change("drawing", ({ toolbar }) => {
      if (this.#usualDrag === undefined) this.#usualDrag = toolbar.active_drag;
      Object.assign(toolbar, { visible: !on, active_drag: on ? null : this.#usualDrag });
      if (this.#usualDrag) this.#usualDrag.active = !on;
      for (const tool of toolbar.tools) if (tool.type === "HoverTool") tool.active = !on;
    });
    if (on && host.isPage) figure.card.scrollIntoView({ block: "center" });
    this.#showPoints();
  }

  #showPoints() {
    const figure = this.#figure;
    const y = this.#active ? this.#heights.map((height) => height * this.#amplitude) : [];
    const x = y.map((_, index) => (Number(setting("radius")) * index) / (y.length - 1));
    const reach = Math.max(...y.map(Math.abs));
    // The axis must not move under the hand, so it changes only when the points have outgrown it.
    if (y.length && (!figure.heightsFixed || reach > figure.y.home[1])) {
      figure.y.fix(roomy([-1, 1].map((side) => side * Math.max(1.5 * reach, LEAST_REACH))));
    }
    figure.heightsFixed = y.length > 0;
    figure.set("points", y.length ? { x, y } : null);
    figure.set("chosen", y.length && this.#chosen !== null ? { x: [x[this.#chosen]], y: [y[this.#chosen]] } : null);
  }

  #pull(place, y) {
    const heights = this.#heights;
    const nearest = Math.min(Math.max(Math.round(place), 0), heights.length - 1);
    const [bottom, top] = this.#figure.y.home;
    const change = Math.min(Math.max(y, 0.99 * bottom), 0.99 * top) / this.#amplitude - heights[nearest];
    if (!Number.isFinite(change)) return;
    const pulled = heights.map((height, index) => height + change * Math.exp(-(((index - nearest) / BRUSH) ** 2) / 2));
    choose({ drawing: pulled.map((height) => Number(height.toFixed(4))).join(" ") });
  }

  #undo() {
    if (this.#undone.length) choose({ drawing: this.#undone.pop() });
  }

  #press(event, begin) {
    const [across, up] = [{ ArrowLeft: -1, ArrowRight: 1 }[event.key], { ArrowDown: -1, ArrowUp: 1 }[event.key]];
    const [heights, [bottom, top]] = [this.#heights, this.#figure.y.home];
    if (event.key.toLowerCase() === "z" && (event.ctrlKey || event.metaKey)) this.#undo();
    else if (across || up) {
      this.#chosen = Math.min(Math.max((this.#chosen ?? Math.floor(heights.length / 2)) + (across ?? 0), 0), heights.length - 1);
      if (up) begin();
      if (up) this.#pull(this.#chosen, heights[this.#chosen] * this.#amplitude + up * KEY_STEP * (top - bottom));
      this.#showPoints();
    } else return;
    event.preventDefault();
  }
}
