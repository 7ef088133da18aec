// One figure that plots/figure.py has declared. It is built when first seen, and keeps what it is given until then.
import { element, one, say } from "../base/dom.js";
import { Axis } from "./axis.js";
import { Pointing } from "./pointing.js";
import { restyle } from "./theme.js";

const LEAST_HEIGHT_FOR_TITLE = 215; // below it, a one-letter title is not worth its room
const DASHES = { dashed: "dashed", dashdot: "dashed", dotdash: "dotted", dotted: "dotted" };

export class Figure {
  plot = null;
  x = new Axis();
  y = new Axis();
  margins = [0, 0]; // of a square figure, beside its box
  #noteFilled;
  filled = new Promise((done) => (this.#noteFilled = done));
  #layers = new Map();
  #labels = {};
  #later = new Map();
  #legend = "";
  #box = null;
  #listeners = [];
  #view = null;

  constructor(declaration) {
    Object.assign(this, declaration);
    this.card = one(`[data-figure="${this.name}"]`);
  }

  get visible() {
    return this.card.offsetWidth > 0;
  }

  async embed() {
    [this.#view] = (await Bokeh.embed.embed_item(this.item, one(".plot", this.card))).roots;
    const plot = (this.plot = Object.assign(this.#view.model, { name: this.name }));
    this.#labels.x ??= plot.below[0].axis_label;
    new ResizeObserver(() => this.#showLabels()).observe(this.card);
    new Pointing(this);
    if (matchMedia("(pointer: coarse)").matches) this.#leaveDragsToPage();
    restyle(plot);
    this.x.drive(plot.x_range, this.followsCloseUps);
    this.y.drive(plot.y_range);
    this.#fitSquare();
    for (const change of this.#later.values()) change(plot);
    one(".plot", this.card).classList.add("ready");
  }

  // A finger on a plot has to scroll the page, unless the visitor has zoomed in and wants to pan.
  #leaveDragsToPage() {
    const { toolbar } = this.plot;
    const pan = toolbar.active_drag;
    Object.assign(toolbar, { active_drag: null, active_scroll: null });
    const arrange = () => (toolbar.active_drag = (this.x.zoomed || this.y.zoomed) && this.card.dataset.drawing !== "true" ? pan : null);
    for (const axis of [this.x, this.y]) axis.onMove(arrange);
  }

  // Puts the figure on an axis that others have too, whether or not it has been built yet.
  shareX(axis) {
    this.x = axis;
    if (this.plot) axis.drive(this.plot.x_range, this.followsCloseUps);
  }

  remove() {
    const at = Bokeh.documents.indexOf(this.plot?.document);
    this.#view?.remove();
    if (at >= 0) Bokeh.documents.splice(at, 1);
  }

  caption(text) {
    say(one(".caption", this.card), text);
  }

  // Words in place of the plot, or with none the plot again.
  cover(text) {
    say(one(".cover", this.card), text);
  }

  // Does something to the Bokeh plot: now, or once there is one.
  change(key, change) {
    if (this.plot) change(this.plot);
    else this.#later.set(key, change);
  }

  on(type, react) {
    this.#listeners.push([type, react]);
  }

  take(event) {
    if (!this.plot) return;
    if (event.type === "resize") this.#fitSquare();
    if (event.type === "rangesupdate" && !this.square) {
      this.x.noteZoom(this.plot.x_range);
      this.y.noteZoom(this.plot.y_range);
    }
    if (event.type === "reset") for (const axis of [this.x, this.y]) axis.unzoom();
    for (const [type, react] of this.#listeners) if (type === event.type) react(event);
  }

  // Null hides the layer. An image's columns are `image` and `box`.
  set(name, columns) {
    const wasShown = this.#layers.get(name) ?? false;
    if (!columns && !wasShown) return;
    this.#noteFilled();
    this.#layers.set(name, Boolean(columns));
    if (wasShown !== Boolean(columns)) this.#showLegend();
    this.change(name, (plot) => {
      const renderer = plot.tags.find((each) => each.name === name);
      const source = renderer.data_source;
      if (columns?.image) {
        source.data.image[0].set(columns.image);
        ["x", "y", "dw", "dh"].forEach((side, index) => (source.data[side] = [columns.box[index]]));
      } else if (columns) Object.assign(source.data, columns);
      if (columns) source.change.emit();
      renderer.visible = Boolean(columns);
      if (columns && !plot.renderers.includes(renderer)) {
        plot.renderers = plot.tags.filter((each) => each === renderer || plot.renderers.includes(each));
      }
    });
  }

  colour({ range, palette, title }) {
    this.change("colours", (plot) => {
      const bar = plot.right.find((part) => part.type === "ColorBar");
      // All at once, since an image is coloured anew after each change.
      bar.color_mapper.setv({ ...(range && { low: range[0], high: range[1] }), ...(palette && { palette: host.assets.palettes[palette] }) });
      if (title) bar.title = title;
    });
  }

  // Of layers, and of "title", "x" and "y".
  label(labels) {
    const { title } = Object.assign(this.#labels, labels);
    if (title) say(one("h2 b", this.card), title);
    this.#showLabels();
    this.#showLegend();
  }

  // Changes one entry of the legend, and is cheap enough for every frame. No text means the usual one.
  labelLayer(name, text) {
    if (this.#labels[name] === text) return;
    this.#labels[name] = text;
    this.#showLegend();
  }

  #showLabels() {
    this.change("labels", ({ below: [bottom], left: [side] }) => {
      const [{ x, y }, height] = [this.#labels, this.card.offsetHeight];
      if (x && height) bottom.axis_label = height < LEAST_HEIGHT_FOR_TITLE && x.length === 1 ? "" : x;
      if (y) side.axis_label = y;
    });
  }

  // A square figure shows all of this box, and more along its longer side.
  frame(x, y) {
    this.#box = [x, y];
    this.#fitSquare();
  }

  #fitSquare() {
    if (!this.#box || !this.plot) return;
    let sides;
    try {
      sides = [this.plot.inner_width, this.plot.inner_height];
    } catch {
      return; // not laid out yet; a resize event follows
    }
    const margins = [this.margins, [0, 0]];
    const perPixel = Math.max(...this.#box.map(([low, high], index) => (high - low) / (sides[index] - margins[index][0] - margins[index][1])));
    if (!Number.isFinite(perPixel) || Math.min(sides[0] - this.margins[0] - this.margins[1], sides[1]) <= 0) return;
    this.#box.forEach(([low, high], index) => {
      const [middle, half] = [(low + high + perPixel * (margins[index][1] - margins[index][0])) / 2, (perPixel * sides[index]) / 2];
      [this.x, this.y][index].fix([middle - half, middle + half]);
    });
  }

  draw(figureDrawing) {
    const { layers, x, y, colours, labels, palette, ticks } = figureDrawing;
    this.label(labels);
    this.cover(x && y ? "" : (labels.empty ?? "Nothing to show yet."));
    for (const [name, columns] of Object.entries(layers)) this.set(name, columns);
    if (this.square && x && y) this.frame(x, y);
    else [[this.x, x], [this.y, y]].forEach(([axis, range]) => range && axis.fix(range));
    if (colours) this.colour({ range: colours, palette, title: labels.colours });
    this.change("ticks", (plot) => {
      for (const [side, values] of Object.entries(ticks)) (side === "x" ? plot.below : plot.left)[0].ticker.ticks = values;
    });
  }

  #showLegend() {
    const entries = Object.entries(this.keys)
      .map(([name, key]) => ({ ...key, label: this.#labels[name] ?? key.label, shown: this.#layers.get(name) }))
      .filter(({ label, shown }) => label && shown);
    if (this.#legend === JSON.stringify(entries)) return;
    this.#legend = JSON.stringify(entries);
    const item = ({ label, kind, marker, color, line_dash: dash }) => {
      const key = element("li", { textContent: label, className: `${kind} ${marker ?? ""}` });
      key.style.setProperty("--key", color.startsWith("#") ? color : "#21918c");
      key.style.setProperty("--dash", DASHES[dash] ?? "solid");
      return key;
    };
    one(".legend", this.card).replaceChildren(...entries.map(item));
  }
}
