// A run on the centre's clock: its own frames while they last, and then the cones inside the horizon.
import { slices } from "../base/run.js";

function inner(interiorFrames, last) {
  const { scalars, points, profiles, birth } = interiorFrames;
  const columns = Object.entries(profiles).map(([name, column]) => [name, [...slices(column, points)]]);
  return scalars.tau.map((time, index) => {
    const own = Object.fromEntries(columns.map(([name, parts]) => [name, parts[index]]));
    const summary = Object.fromEntries(Object.entries(scalars).map(([name, column]) => [name, column[index]]));
    return { ...last, ...summary, charge: undefined, profiles: own, edges: [], beyond: true, inside: time > birth };
  });
}

// Nothing is black for one who falls in, so no frame has a `holeRadius`.
export function fallingFrames(frames, interior) {
  const interiorFrames = interior?.frames;
  const own = frames.filter(({ tau }, index) => index === 0 || (tau > frames[index - 1].tau && !(tau > interiorFrames?.birth)));
  const later = interiorFrames ? inner(interiorFrames, own.at(-1)).filter(({ tau }) => tau > own.at(-1).tau) : [];
  const end = later.length ? [{ ...later.at(-1), tau: interiorFrames.end, singular: true }] : [];
  return [...own, ...later, ...end].map((frame) => ({ ...frame, holeRadius: 0 }));
}
