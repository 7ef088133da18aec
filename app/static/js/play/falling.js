// A run on the centre's clock: its own frames while they last, and then the cones of its journey.
import { slices } from "../base/run.js";

function inner({ tau, points, profiles, birth }, last) {
  const columns = Object.entries(profiles).map(([name, column]) => [name, [...slices(column, points)]]);
  return tau.map((time, index) => {
    const own = Object.fromEntries(columns.map(([name, parts]) => [name, parts[index]]));
    const summary = { mass: own.mass_aspect.at(-1), compactness: Math.max(...own.compactness) };
    return { ...last, ...summary, tau: time, profiles: own, edges: [], beyond: true, inside: time > birth };
  });
}

// Nothing is black for one who falls in, so no frame is `trapped`.
export function fallingFrames(frames, journey) {
  const cones = journey?.cones;
  const own = frames.filter(({ tau }, index) => index === 0 || (tau > frames[index - 1].tau && !(tau > cones?.birth)));
  const later = cones ? inner(cones, own.at(-1)).filter(({ tau }) => tau > own.at(-1).tau) : [];
  const end = later.length ? [{ ...later.at(-1), tau: cones.end, singular: true }] : [];
  return [...own, ...later, ...end].map((frame) => ({ ...frame, trapped: 0 }));
}
