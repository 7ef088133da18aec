// A run as moments of time, which answers/moments.py has cut from its light cones.
import { slices } from "../base/run.js";
import { isOn } from "../base/state.js";
import { isShape } from "../shape/shape.js";

export const isMoment = () => isOn("moment") || isShape();

export function framesOfMoments(momentFrames) {
  const { r, scalars, profiles } = momentFrames;
  const points = (scalars.t ?? []).map(() => r.length);
  const columns = Object.entries(profiles).map(([name, column]) => [name, [...slices(column, points)]]);
  const common = { edges: [], beyond: true, isMoment: true, horizon: null, holeRadius: 0, reach: r.at(-1) };
  return points.map((_, index) => ({
    ...common,
    ...Object.fromEntries(Object.entries(scalars).map(([name, column]) => [name, column[index]])),
    profiles: { r, ...Object.fromEntries(columns.map(([name, parts]) => [name, parts[index]])) },
  }));
}

// Once the lapse has collapsed, the centre's clock no longer tells the moments apart.
export const onCentresClock = (frames) => frames.filter(({ tau }, index) => !index || tau > frames[index - 1].tau * (1 + 1e-6));
