// Carries each star to its images, and draws them as points.
import { colourAt } from "./lens.js";

const BUCKETS = 4096;

// The stars as the camera has them, in order of their angle from its axis.
export function sortStars({ directions, flux, shade }, axes) {
  const stars = Array.from(flux, (own, star) => {
    const [x, y, z] = axes.map((axis) => axis.reduce((sum, value, n) => sum + value * directions[3 * star + n], 0));
    const sine = Math.max(Math.hypot(x, y), 1e-6);
    return { x: x / sine, y: y / sine, sine, polar: Math.atan2(sine, z), flux: own, shade: shade[star] };
  }).sort((one, other) => one.polar - other.polar);
  let count = 0;
  const firsts = Uint32Array.from({ length: BUCKETS + 1 }, (_, bucket) => {
    while (count < stars.length && stars[count].polar < (Math.PI * bucket) / BUCKETS) count++;
    return count;
  });
  return { stars, firsts };
}

const across = new Float32Array(256);

// Placed to a fraction of a pixel, so that a moving star does not twinkle.
function splat({ data, width, height }, x, y, flux, size, colours, colour) {
  const spread = flux > 1 ? size * flux ** 0.2 : size;
  const extent = Math.min(Math.ceil(spread * (2.2 + Math.min(flux, 6))), 120);
  const [left, right] = [Math.max(Math.round(x) - extent, 0), Math.min(Math.round(x) + extent, width - 1)];
  const [top, bottom] = [Math.max(Math.round(y) - extent, 0), Math.min(Math.round(y) + extent, height - 1)];
  if (left > right || top > bottom) return;
  const [peak, falloff] = [255 * flux ** 0.55, -0.5 / spread ** 2];
  for (let column = left; column <= right; column++) across[column - left] = Math.exp(falloff * (column - x) ** 2);
  for (let row = top; row <= bottom; row++) {
    const down = Math.exp(falloff * (row - y) ** 2);
    for (let column = left, at = 4 * (row * width + left); column <= right; column++, at += 4) {
      const halo = flux > 0.5 ? Math.max(1 - Math.sqrt((column - x) ** 2 + (row - y) ** 2) / extent, 0) : 0;
      const light = peak * (down * across[column - left] + 0.1 * halo * halo * halo);
      if (light < 1) continue;
      data[at] += light * colours[colour];
      data[at + 1] += light * colours[colour + 1];
      data[at + 2] += light * colours[colour + 2];
    }
  }
}

export function drawStars(image, { stars, firsts }, { spacing, angles, source, ratio, shift }, { optics, colours }) {
  const [middleX, middleY] = [(image.width - 1) / 2, (image.height - 1) / 2];
  const size = Math.max((optics.star_size * Math.min(image.width, image.height)) / 700, 0.55);
  // A small picture has as many stars, which would outshine the rest.
  const exposure = Math.min(Math.min(image.width, image.height) / 620, 1) ** 1.6;
  const folded = source.map((angle) => Math.acos(Math.cos(angle)));
  for (let ring = 0; ring + 1 < source.length; ring++) {
    const [step, inner, outer] = [Math.abs(source[ring + 1] - source[ring]), folded[ring], folded[ring + 1]];
    if (step >= 0.1) continue;
    const [low, high] = inner < outer ? [inner, outer] : [outer, inner];
    const squeeze = (Math.sin(angles[ring + 1]) * (angles[ring + 1] - angles[ring])) / step;
    const [gain, side] = [exposure * ratio[ring] ** 4, Math.sign(Math.sin(source[ring])) * spacing];
    for (let at = firsts[Math.floor((BUCKETS * low) / Math.PI)]; stars[at]?.polar < high; at++) {
      const star = stars[at];
      const flux = star.flux * Math.min(squeeze / star.sine, optics.most_magnification) * gain;
      if (star.polar < low || flux < 0.004) continue;
      const reach = side * (ring + (star.polar - inner) / (outer - inner));
      splat(image, middleX + reach * star.x, middleY - reach * star.y, flux, size, colours, colourAt(colours, star.shade + shift[ring]));
    }
  }
}
