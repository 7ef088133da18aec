// Turns a radial profile into the picture of a disc.
import { resample } from "./run.js";

const RINGS = 512;
const ringsByPixels = new Map();

function ringOfEachPixel(pixels) {
  const centre = (index) => (2 * index + 1) / pixels - 1;
  const ring = (_, pixel) => Math.min(Math.hypot(centre(pixel % pixels), centre(Math.floor(pixel / pixels))), 1) * RINGS;
  if (!ringsByPixels.has(pixels)) ringsByPixels.set(pixels, Uint16Array.from({ length: pixels * pixels }, ring));
  return ringsByPixels.get(pixels);
}

// `shade` can change a ring's value, given its radius.
export function spin(figure, r, values, reach, shade = (value) => value) {
  const radii = Float64Array.from({ length: RINGS }, (_, ring) => ((ring + 0.5) * reach) / RINGS);
  const colours = [...resample(r, values, radii).map((value, ring) => shade(value, radii[ring])), NaN];
  const rings = ringOfEachPixel(figure.keys.picture.pixels[0]);
  const image = new Float32Array(rings.length);
  for (let pixel = 0; pixel < rings.length; pixel++) image[pixel] = colours[rings[pixel]];
  figure.frame(...Array(2).fill([-1.02 * reach, 1.02 * reach]));
  figure.set("rim", circles(reach));
  figure.set("picture", { image, box: [-reach, -reach, 2 * reach, 2 * reach] });
}

export function circles(...radii) {
  const angles = [...Array.from({ length: 121 }, (_, index) => (index * Math.PI) / 60), NaN];
  const along = (wave) => radii.flatMap((radius) => angles.map((angle) => radius * wave(angle)));
  return { x: along(Math.cos), y: along(Math.sin) };
}
