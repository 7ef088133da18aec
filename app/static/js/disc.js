// The equatorial disc.
import { extent } from "./axis.js";
import { decades, figures } from "./figures.js";
import { setting } from "./settings.js";
import { circles, spin } from "./spin.js";

const { disc } = figures;
const BRIGHTEST_SHARE = 0.8; // of the frames: a brief flash at the centre must not darken all the others
let range = [0, 1];

export function fitDisc(frames, symbol) {
  if (setting("disc") === "density") {
    const peaks = frames.map(({ profiles }) => extent([profiles.density])[1]).sort((one, other) => one - other);
    const top = Math.ceil(2 * Math.max(peaks[Math.floor(BRIGHTEST_SHARE * (peaks.length - 1))], extent([frames[0].profiles.density])[1] + 0.5)) / 2;
    range = [top - decades, top];
    disc.colour({ range, palette: "glow", title: "log₁₀ energy density" });
  } else {
    const reach = Math.max(...extent(frames.map(({ profiles }) => profiles.u_tilde)).map(Math.abs), 1e-30);
    range = [-reach, reach];
    disc.colour({ range, palette: "signed", title: symbol });
  }
}

export function drawDisc({ profiles, mass, trapped }, reach) {
  const [low, high] = range;
  // Only the hole lies below the colour bar, and so is black.
  const shade = (value, r) => (r < 2 * trapped ? 2 * low - high : Math.max(value, low + (high - low) / 1000));
  spin(disc, profiles.r, profiles[setting("disc")], reach, shade);
  disc.set("would-be", trapped ? null : circles(2 * mass));
  disc.set("horizon", trapped ? circles(2 * mass) : null);
}
