// Gives a Bokeh plot one of the themes of plots/theme.py.
import { isDark, isOn } from "../base/state.js";

const applied = new WeakMap();
const declaredSizes = new WeakMap();

function thicken(glyph, factor) {
  const name = glyph.type === "Scatter" ? "size" : "line_width";
  if (!declaredSizes.has(glyph)) declaredSizes.set(glyph, glyph[name]?.value);
  const size = declaredSizes.get(glyph) * factor;
  if (size && glyph[name].value !== size) glyph[name] = { value: size };
}

export function restyle(plot) {
  const { themes } = host.assets;
  const theme = themes[Number(isDark())][Number(isOn("present"))];
  if (theme === (applied.get(plot) ?? themes[0][0])) return; // the figures come in the usual one
  applied.set(plot, theme);
  const inks = themes.flat().map(({ ink }) => ink); // words on a picture keep their own colour
  Object.assign(plot, theme.Plot, plot.left.some((axis) => axis.visible) ? theme.beside_axis : {}, plot.right.some((part) => part.type === "ColorBar") ? theme.beside_bar : {});
  for (const part of [...plot.center, ...plot.below, ...plot.left, ...plot.right]) {
    Object.assign(part, theme[part.type.replace(/.*Axis/, "Axis")]);
  }
  for (const { glyph } of plot.tags) {
    if (glyph.type === "Text" && inks.includes(glyph.text_color.value)) glyph.text_color = { value: theme.ink };
    else thicken(glyph, theme.thickness);
  }
}
