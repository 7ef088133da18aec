// From the light's bending to what each ring of pixels shows. solver/studies/sky_picture.py describes the optics.
import { around, mix, resample, slices } from "../base/run.js";

export function withSkyFrames(earlier, skyFrames) {
  const { t, points, half_view: halfView, trouble, assumption, curves } = skyFrames;
  const [at, bent, shifted] = ["angles", "bending", "frequency_ratio"].map((name) => [...slices(curves[name], points)]);
  // A ray through the centre is not bent.
  const frames = t.map((time, n) => ({ t: time, angles: [0, ...at[n]], bending: [0, ...bent[n]], ratio: [shifted[n][0], ...shifted[n]] }));
  return { frames: [...(earlier?.frames ?? []), ...frames], halfView, trouble, assumption };
}

// Rows of the directions to the right, up and ahead.
export function axesFor(gaze, tilt) {
  const [longitude, latitude] = gaze.map((degrees) => (degrees * Math.PI) / 180);
  const [sinLon, cosLon, sinLat, cosLat] = [Math.sin(longitude), Math.cos(longitude), Math.sin(latitude), Math.cos(latitude)];
  const [east, north] = [[-sinLon, cosLon, 0], [-sinLat * cosLon, -sinLat * sinLon, cosLat]];
  const turned = (one, other) => east.map((value, axis) => one * value + other * north[axis]);
  return [turned(Math.cos(tilt), -Math.sin(tilt)), turned(Math.sin(tilt), Math.cos(tilt)), [cosLat * cosLon, cosLat * sinLon, sinLat]];
}

export const colourAt = (colours, shade) => 3 * Math.min(Math.max(Math.floor(shade), 0), colours.length / 3 - 1);

// `source` is the angle on the sky that a ring looks at, and `tint` holds its gains in red, green and blue, and its blur.
export function ringsAt(lensing, t, [width, height], starMap) {
  const { optics, colours } = starMap;
  const spacing = (Math.hypot(width, height) / 2 + 2) / (optics.rings - 1);
  const scale = (spacing * Math.tan(lensing.halfView / 2)) / (Math.min(width, height) / 2);
  const angles = Float64Array.from({ length: optics.rings }, (_, ring) => 2 * Math.atan(ring * scale));
  const [before, after, share] = around(lensing.frames, t);
  const [bending, ratio] = ["bending", "ratio"].map((name) => mix(...[before, after].map((frame) => resample(frame.angles, frame[name], angles)), share));
  const source = angles.map((angle, ring) => angle - bending[ring]);
  const shift = ratio.map((value) => optics.shades_per_e_fold * Math.log(Math.max(value, 1e-9)));
  const [tint, usual] = [new Float32Array(4 * optics.rings), colourAt(colours, optics.band_shade)];
  for (let ring = 0; ring < optics.rings; ring++) {
    const [colour, gain] = [colourAt(colours, optics.band_shade + shift[ring]), ratio[ring] ** optics.brightening];
    for (let part = 0; part < 3; part++) tint[4 * ring + part] = (gain * colours[colour + part]) / colours[usual + part];
    const stretch = Math.abs(source[Math.min(ring + 1, optics.rings - 1)] - source[Math.max(ring - 1, 0)]) / (2 * spacing);
    tint[4 * ring + 3] = Math.min(Math.max(stretch / optics.blur_from / 4 - 0.25, 0), 1);
  }
  return { spacing, angles, source, ratio, shift, tint };
}
