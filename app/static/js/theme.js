// Gives a Bokeh plot the page's colours and sizes.
import { isOn } from "./settings.js";

const declaredSizes = new WeakMap();

function lettering(prefix, colour, pixels, font) {
  const values = { color: colour, font, font_size: `${pixels}px`, font_style: "normal" };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [`${prefix}text_${name}`, value]));
}

function thicken(glyph, factor) {
  const name = glyph.type === "Scatter" ? "size" : "line_width";
  if (!declaredSizes.has(glyph)) declaredSizes.set(glyph, glyph[name]?.value);
  if (declaredSizes.get(glyph) && glyph[name].value !== declaredSizes.get(glyph) * factor) {
    glyph[name] = { value: declaredSizes.get(glyph) * factor };
  }
}

export function restyle(plot) {
  const page = getComputedStyle(document.documentElement);
  const [paper, ink, muted, grid, font] = ["card", "ink", "muted", "grid", "font"].map((name) => page.getPropertyValue(`--${name}`));
  const pixels = isOn("present") ? 15 : 12;
  // Fixed borders keep changing tick labels from moving the frame.
  const left = plot.left.some((axis) => axis.visible) ? 3.6 * pixels : 6;
  Object.assign(plot, { min_border_left: Math.round(left), min_border_right: 10, min_border_top: 4, min_border_bottom: 4 });
  Object.assign(plot, { background_fill_color: paper, border_fill_color: paper, outline_line_color: null });
  for (const part of plot.center) if (part.type === "Grid" && part.grid_line_color) part.grid_line_color = grid;
  for (const axis of [...plot.below, ...plot.left]) {
    Object.assign(axis, { axis_line_color: "#8a96a5", major_tick_line_color: "#8a96a5", minor_tick_line_color: null });
    Object.assign(axis, { major_tick_in: 0, major_tick_out: 4, major_label_standoff: 3, axis_label_standoff: 1 });
    Object.assign(axis, lettering("major_label_", muted, pixels - 1, font), lettering("axis_label_", ink, pixels, font));
  }
  for (const bar of plot.right.filter((part) => part.type === "ColorBar")) {
    Object.assign(bar, lettering("major_label_", muted, pixels - 1, font), lettering("title_", ink, pixels, font));
    Object.assign(bar, { background_fill_alpha: 0, bar_line_color: null, major_tick_line_color: null });
  }
  for (const { glyph } of plot.renderers) {
    if (glyph.type === "Text") Object.assign(glyph, { text_color: { value: ink }, text_font: { value: font } });
    else thicken(glyph, isOn("present") ? 1.8 : 1);
  }
}
