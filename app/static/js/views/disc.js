// The equatorial disc.
import { setting } from "../base/settings.js";
import { extent } from "../figures/axis.js";
import { figures } from "../figures/figures.js";
import { circles, spin } from "../figures/spin.js";

const { disc } = figures;
const BRIGHTEST_SHARE = 0.8; // of the frames: a brief flash at the centre must not darken all the others
const PEAKS_ACROSS = 2.4; // the view's radius, in that of the peak of 2m/r
const EASING = 6; // frames
let range = [0, 1];

// A collapse is followed inwards, so that the hole is large in the end. The view never backs away.
function closeIn(frames, radius) {
  let reach = 0;
  const collapses = frames.at(-1).trapped > 0;
  const needed = frames.toReversed().map(({ peak_radius: peak }) => (reach = Math.max(reach, PEAKS_ACROSS * peak)));
  const logarithms = needed.reverse().map((each) => Math.log(collapses ? Math.min(each, radius) : radius));
  frames.forEach((frame, index) => {
    const near = logarithms.slice(Math.max(index - EASING, 0), index + 1);
    frame.reach = Math.exp(near.reduce((sum, each) => sum + each) / near.length);
  });
}

export function fitDisc(frames, { symbol, radius }) {
  closeIn(frames, radius);
  if (setting("disc") !== "u_tilde") {
    const peaks = frames.map(({ profiles }) => extent([profiles.density])[1]).sort((one, other) => one - other);
    const top = Math.ceil(2 * Math.max(peaks[Math.floor(BRIGHTEST_SHARE * (peaks.length - 1))], extent([frames[0].profiles.density])[1] + 0.5)) / 2;
    range = [top - host.assets.decades, top];
    disc.colour({ range, palette: "glow", title: "log₁₀ energy density" });
  } else {
    const reach = Math.max(...extent(frames.map(({ profiles }) => profiles.u_tilde)).map(Math.abs), 1e-30);
    range = [-reach, reach];
    disc.colour({ range, palette: "signed", title: symbol });
  }
}

// `zoomed` is the radius that the visitor has chosen, if any.
export function drawDisc({ profiles, mass, trapped, reach, inside, singular }, zoomed) {
  const [low, high] = range;
  // Only the hole lies below the colour bar, and so is black.
  const shade = (value, r) => (r < 2 * trapped ? 2 * low - high : Math.max(value, low + (high - low) / 1000));
  spin(disc, profiles.r, profiles[setting("disc")], zoomed ?? reach, { range, shade, rim: Math.min(profiles.r.at(-1), zoomed ?? reach) });
  disc.cover(singular ? "The singularity. The centre’s clock, and the theory, end here." : "");
  disc.set("would-be", trapped || inside ? null : circles(Math.min(2 * mass, zoomed ?? reach)));
  disc.set("horizon", trapped || inside ? circles(2 * mass) : null);
}
