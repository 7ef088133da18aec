// Turns a radial profile into the picture of a disc.
import { resample } from "../base/run.js";

const RINGS = 400;

// Filled circles, the largest first, and one for each shade only. `shade` can change a ring's value, given its radius.
export function spin(figure, r, values, reach, { range: [low, high], shade = (value) => value, rim = reach }) {
  const radii = Float64Array.from({ length: RINGS }, (_, ring) => ((ring + 0.5) * rim) / RINGS);
  const rings = resample(r, values, radii).map((value, ring) => shade(value, radii[ring]));
  const level = (value) => Math.floor((host.assets.palettes.glow.length * (Math.min(value, high) - low)) / (high - low));
  const [radius, color] = [[], []];
  for (let ring = RINGS - 1; ring >= 0; ring--) {
    if (color.length && level(rings[ring]) === level(color.at(-1))) continue;
    radius.push(((ring + 1) * rim) / RINGS);
    color.push(rings[ring]);
  }
  figure.frame(...Array(2).fill([-1.02 * reach, 1.02 * reach]));
  figure.set("picture", { x: radius.map(() => 0), y: radius.map(() => 0), radius, color });
}

export function circles(...radii) {
  const angles = [...Array.from({ length: 121 }, (_, index) => (index * Math.PI) / 60), NaN];
  const along = (wave) => radii.flatMap((radius) => angles.map((angle) => radius * wave(angle)));
  return { x: along(Math.cos), y: along(Math.sin) };
}
