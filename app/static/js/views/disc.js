// The equatorial disc.
import { markedRadius } from "../base/run.js";
import { setting } from "../base/state.js";
import { extent } from "../figures/axis.js";
import { figures } from "../figures/figures.js";
import { circles, spin } from "../figures/spin.js";

const { disc } = figures;
const BRIGHTEST_SHARE = 0.8; // of the frames: a brief flash at the centre must not darken all the others
const PEAKS_ACROSS = 2.4; // the view's radius, in that of the peak of 2m/r
const CRITICAL_DENSITY = 1.2; // about the most there is while the field echoes, in a view of radius 1
const EASING = 6; // frames
export const CLOSE_UP = 0.06; // of b: a view that is smaller takes the profiles with it
let [range, lifted] = [[0, 1], 0];

// The view follows a collapse inwards, so that the hole is large in the end; and echoes, in and out again.
// If it `isBlind`, it does not begin before there is a cause to see.
export function closeIn(frames, radius, isBlind) {
  const peaks = frames.map(({ peak_radius: peak }) => PEAKS_ACROSS * peak);
  const [collapses, isBouncing] = [frames.at(-1).holeRadius > 0, frames[0].bounces !== null];
  const deepest = collapses ? frames.length - 1 : peaks.indexOf(Math.min(...peaks.filter((_, index) => frames[index].closeUp)));
  const needed = peaks.map(() => radius);
  for (let index = deepest, most = 0; index >= 0; index--) needed[index] = most = Math.max(most, peaks[index]);
  for (let index = deepest + 1; index > 0 && index < peaks.length; index++) needed[index] = Math.max(needed[index - 1], peaks[index]);
  const staysWide = ({ holeRadius, closeUp }) => !holeRadius && (isBouncing || (isBlind && !closeUp));
  const logarithms = needed.map((each, index) => Math.log(staysWide(frames[index]) ? radius : Math.min(each, radius)));
  frames.forEach((frame, index) => {
    const near = logarithms.slice(Math.max(index - EASING, 0), index + 1);
    frame.reach = Math.exp(near.reduce((sum, each) => sum + each) / near.length);
  });
}

export const discColours = () => range;

export function fitDisc(frames, { symbol, radius }) {
  lifted = 0;
  if (setting("disc") !== "u_tilde") {
    const peaks = frames.filter(({ reach }, index) => !index || reach > CLOSE_UP * radius).map(({ profiles }) => extent([profiles.density])[1]).sort((one, other) => one - other);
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
export function drawDisc(instant, zoomed, radius) {
  const { profiles, holeRadius, reach, inside, singular } = instant;
  // On a scale ten times smaller, the same picture is a hundred times as dense.
  const lift = setting("disc") === "density" ? Math.max(Math.log10(CRITICAL_DENSITY / reach ** 2) - range[1], 0) * (reach < 2 * CLOSE_UP * radius) : 0;
  const [low, high] = range.map((end) => end + lift);
  if (lift !== lifted) disc.colour({ range: [low, high] });
  lifted = lift;
  // Only the hole lies below the colour bar, and so is black.
  const shade = (value, r) => (r < holeRadius ? 2 * low - high : Math.max(value, low + (high - low) / 1000));
  spin(disc, profiles.r, profiles[setting("disc")], zoomed ?? reach, { range: [low, high], shade, rim: Math.min(profiles.r.at(-1), zoomed ?? reach) });
  disc.cover(singular ? "The singularity. The centre’s clock, and the theory, end here." : "");
  const isAssumed = instant.determinedTo < radius * (1 - 1e-6);
  disc.set("assumed", isAssumed ? circles(instant.determinedTo) : null);
  disc.caption(instant.isMoment ? `At one moment of time.${isAssumed ? " Outside the dots, it is assumed." : ""}` : "");
  disc.set("would-be", holeRadius || inside || !(markedRadius(instant) <= (zoomed ?? reach)) ? null : circles(markedRadius(instant)));
  disc.set("horizon", holeRadius || inside ? circles(markedRadius(instant)) : null);
}
