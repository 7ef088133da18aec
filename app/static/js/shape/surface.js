// Paints an embedding diagram as a lit surface, without a graphics card. plots/shape.py explains how, and does the same for exports.
import { resample } from "../base/run.js";

const LOOK = host.assets.shapeLook;
const RINGS = 150;
const SPOKES_PER_RADIAN = LOOK.spokes / (2 * Math.PI);
const PALETTE = host.assets.palettes.glow.map((colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)));
const GLOSS = Float32Array.from({ length: 258 }, (_, index) => 255 * LOOK.gloss[0] * Math.min(index / 256, 1) ** LOOK.gloss[1]);
const radians = (degrees) => (degrees * Math.PI) / 180;

// Rings at equal distances along the surface, in units of its radius, with their slopes and colours.
function ringsOf({ r: radii, height, density }, determinedTo, [low, high]) {
  const [rim, top, lengths] = [radii.at(-1), height.at(-1), [0]];
  for (let point = 1; point < radii.length; point++) lengths.push(lengths[point - 1] + Math.hypot(radii[point] - radii[point - 1], height[point] - height[point - 1]) / rim);
  const even = Array.from({ length: RINGS + 1 }, (_, ring) => (Math.min(ring, RINGS - 1) * lengths.at(-1)) / (RINGS - 1));
  const [r, z, shade] = [radii.map((each) => each / rim), height.map((each) => (each - top) / rim), density].map((each) => resample(lengths, each, even));
  const [sine, cosine, red, green, blue, shine] = Array.from({ length: 6 }, () => new Float64Array(RINGS + 1));
  r.forEach((radius, ring) => {
    const [inner, outer] = [Math.min(Math.max(ring - 1, 0), RINGS - 2), Math.min(ring + 1, RINGS - 1)];
    const slope = ring ? Math.atan2(z[outer] - z[inner], r[outer] - r[inner]) : 0;
    const level = Math.min(Math.max((shade[ring] - low) / (high - low), 0), 1) ** LOOK.gamma;
    const [ground, glow] = [radius * rim > determinedTo * (1 + 1e-6) ? LOOK.assumed : LOOK.empty, Math.min(2.2 * level, 1) ** 2];
    [red[ring], green[ring], blue[ring]] = PALETTE[Math.floor(level * (PALETTE.length - 1))].map((each, index) => ground[index] + glow * (each - ground[index]));
    [sine[ring], cosine[ring], shine[ring]] = [Math.sin(slope), Math.cos(slope), glow * level];
  });
  return { r, z, sine, cosine, red, green, blue, shine, circlesPerRing: (LOOK.circles * lengths.at(-1)) / (RINGS - 1) };
}

// 1 on the lines where the phase is a whole number, and 0 from about a pixel beside them. It changes by `width` over a pixel.
function nearnessToLine(phase, width) {
  const distance = Math.abs(phase - Math.round(phase));
  return distance < width && width < 0.25 ? (1 - distance / width) * (1 - 4 * width) : 0;
}

function paintBackdrop({ data, width, height }) {
  const [pixels, [top, bottom]] = [new Uint32Array(data.buffer), LOOK.backdrop];
  for (let row = 0; row < height; row++) {
    const [colour] = new Uint32Array(Uint8Array.of(...top.map((each, index) => each + ((bottom[index] - each) * row) / height), 255).buffer);
    pixels.fill(colour, row * width, (row + 1) * width);
  }
}

// Returns the function that paints what can be seen of one straight piece of a column's cut.
function painterOf({ data, width }, rings, around, tilt, perPixel) {
  const { r, sine, cosine, red, green, blue, shine, circlesPerRing } = rings;
  const [[lightX, lightY, lightZ], [lineRed, lineGreen, lineBlue], { ambient, underside, line_strength: lineStrength }] = [LOOK.light, LOOK.lines, LOOK];
  const halfway = [lightX, lightY - Math.cos(tilt), lightZ + Math.sin(tilt)];
  const [halfX, halfY, halfZ] = halfway.map((each) => each / Math.hypot(...halfway));
  const [sinTilt, cosTilt] = [Math.sin(tilt), Math.cos(tilt)];
  // Rows count downwards, and may be fractions. `side` is 1 for the upper side of the surface, and −1 for the lower.
  return (column, x, firstRow, endRow, row0, row1, ring0, ring1, y0, y1, side) => {
    for (let row = firstRow; row < endRow; row++) {
      const share = (row + 0.5 - row0) / (row1 - row0);
      const [place, y] = [ring0 + share * (ring1 - ring0), y0 + share * (y1 - y0)];
      const ring = place | 0;
      const part = place - ring;
      const radius = Math.sqrt(x * x + y * y) + 1e-9;
      const [sin, cos] = [sine[ring] + part * (sine[ring + 1] - sine[ring]), cosine[ring] + part * (cosine[ring + 1] - cosine[ring])];
      const [cosAngle, sinAngle] = [x / radius, y / radius];
      const [normalX, normalY, normalZ] = [-side * sin * cosAngle, -side * sin * sinAngle, side * cos];
      const sideways = lightX * normalX + lightY * normalY;
      const reflected = side > 0 ? ambient + (1 - ambient) * Math.max(sideways + lightZ * normalZ, 0) : underside * (0.55 + (0.45 * sideways) / 0.58);
      const lit = Math.max(reflected, shine[ring] + part * (shine[ring + 1] - shine[ring]));
      const gloss = GLOSS[(256 * Math.max(halfX * normalX + halfY * normalY + halfZ * normalZ, 0)) | 0];
      // A line is a pixel wide across its own direction on the screen, however much the surface is foreshortened.
      const pixel = perPixel / (Math.abs(cos * sinTilt + sin * sinAngle * cosTilt) + 1e-6);
      const [circleUp, spokeAcross, spokeUp] = [cosAngle * sinTilt, cos * cosAngle, cos * sinAngle * sinTilt + sin * cosTilt];
      const onCircle = nearnessToLine((RINGS - 1 - place) * circlesPerRing, LOOK.circles * pixel * Math.sqrt(sinAngle * sinAngle + circleUp * circleUp));
      const spokeWidth = (SPOKES_PER_RADIAN * pixel * Math.sqrt(spokeAcross * spokeAcross + spokeUp * spokeUp)) / (r[ring] + 1e-9);
      const line = lineStrength * Math.max(onCircle, nearnessToLine((Math.atan2(y, x) - around) * SPOKES_PER_RADIAN, spokeWidth));
      const at = 4 * (row * width + column);
      data[at] = ((red[ring] + part * (red[ring + 1] - red[ring])) * lit + gloss) * (1 - line) + line * lineRed;
      data[at + 1] = ((green[ring] + part * (green[ring + 1] - green[ring])) * lit + gloss) * (1 - line) + line * lineGreen;
      data[at + 2] = ((blue[ring] + part * (blue[ring + 1] - blue[ring])) * lit + gloss) * (1 - line) + line * lineBlue;
    }
  };
}

// `colours` are the ends of the colour bar, and `turn` the two angles of view in degrees.
export function paintSurface(image, { profiles, determinedTo }, colours, turn) {
  const [{ width, height }, [around, tilt], rings] = [image, turn.map(radians), ringsOf(profiles, determinedTo, colours)];
  const [{ r, z }, sinTilt, cosTilt] = [rings, Math.sin(tilt), Math.cos(tilt)];
  const span = Math.min(sinTilt - Math.min(-sinTilt, z[0] * cosTilt), LOOK.deepest);
  const perPixel = LOOK.margin * Math.max(2 / width, span / height);
  const [rimRow, paint] = [height / 2 + (sinTilt - span / 2) / perPixel, painterOf(image, rings, around, tilt, perPixel)];
  const rowAt = (row) => Math.min(Math.max(Math.round(row), 0), height);
  paintBackdrop(image);
  for (let column = 0; column < width; column++) {
    const x = (column + 0.5 - width / 2) * perPixel;
    if (Math.abs(x) >= 1) continue;
    const first = r.findIndex((radius) => radius > Math.abs(x));
    const inwards = (r[first] - Math.abs(x)) / (r[first] - r[first - 1]);
    let [highest, lowest, rowBefore, ringBefore, yBefore] = [0, 0, 0, 0, 0];
    // From the near rim in to the point that is closest to the axis, at step 0, and out to the far rim.
    for (let step = first - RINGS; step <= RINGS - first; step++) {
      const whole = first + Math.abs(step) - 1;
      const ring = step ? whole : first - inwards;
      const y = step && Math.sign(step) * Math.sqrt(r[whole] * r[whole] - x * x);
      const row = rimRow - (y * sinTilt + (step ? z[whole] : z[first] + inwards * (z[first - 1] - z[first])) * cosTilt) / perPixel;
      const reached = rowAt(row);
      if (step === first - RINGS) highest = lowest = reached;
      else if (reached < highest) (paint(column, x, reached, highest, rowBefore, row, ringBefore, ring, yBefore, y, 1), (highest = reached));
      else if (reached > lowest) (paint(column, x, lowest, reached, rowBefore, row, ringBefore, ring, yBefore, y, -1), (lowest = reached));
      ((rowBefore = row), (ringBefore = ring), (yBefore = y));
    }
  }
}
