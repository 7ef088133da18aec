// The browser's copy of a run, in bounded memory, and the instants between its frames.
export const MOST_FRAMES = 800;

export function* slices(column, lengths) {
  let start = 0;
  for (const length of lengths) yield column.slice(start, (start += length));
}

export class Run {
  frames = [];

  take(frameBatch) {
    const { about, outcome, errors, points, scalars, profiles, rays, edges, edge_counts: edgeCounts, last } = frameBatch;
    Object.assign(this, { about, outcome, last, errors: { ...errors, ...this.errors } });
    const columns = Object.entries(profiles).map(([name, column]) => [name, [...slices(column, points)]]);
    const meshes = [...slices(edges, edgeCounts)];
    const fans = [...slices(rays, points.map(() => rays.length / points.length))];
    points.forEach((_, index) => {
      const frame = Object.fromEntries(Object.entries(scalars).map(([name, column]) => [name, column[index]]));
      frame.profiles = Object.fromEntries(columns.map(([name, parts]) => [name, parts[index]]));
      // A run can stop at the last whole step before the instant that was sent last.
      while (this.frames.at(-1)?.t >= frame.t) this.frames.pop();
      this.frames.push({ ...frame, rays: fans[index], edges: meshes[index] ?? meshes[0] });
    });
    while (this.frames.length > MOST_FRAMES) this.#thin();
  }

  // Where the frames lie closest, unless they are meant to.
  #thin() {
    const gaps = this.frames.slice(2).map((frame, index) => (frame.closeUp ? Infinity : frame.t - this.frames[index].t));
    this.frames.splice(1 + gaps.indexOf(Math.min(...gaps)), 1);
  }
}

// `values`, given at ascending `from`, at ascending `to`.
export function resample(from, values, to, result = new Float64Array(to.length)) {
  for (let point = 0, left = 0; point < to.length; point++) {
    while (left < from.length - 2 && from[left + 1] <= to[point]) left++;
    const share = Math.min(Math.max((to[point] - from[left]) / (from[left + 1] - from[left] || 1), 0), 1);
    result[point] = values[left] + share * ((values[left + 1] ?? values[left]) - values[left]);
  }
  return result;
}

export const mix = (one, other, share) => one.map((value, index) => value + share * (other[index] - value));

// The frames on either side of a value of `key`, and how far it is from the first to the second.
export function around(frames, value, key = "t") {
  const after = frames.findIndex((frame) => frame[key] > value);
  const [before, next] = after > 0 ? [frames[after - 1], frames[after]] : Array(2).fill(frames.at(after));
  return [before, next, (value - before[key]) / (next[key] - before[key] || Infinity)];
}

// Python gives two radii: `horizon`, where that would be if all fell in, and the `holeRadius` of what has.
// The first is null for a star, and while there is more charge than mass. A hole that is far lighter than all there is has its own marked.
export const markedRadius = ({ horizon, holeRadius, isMinorHole }) => (holeRadius && isMinorHole ? holeRadius : (horizon ?? NaN));

export function instantAt(frames, time, key = "t") {
  const [before, after, share] = around(frames, time, key);
  const [near, far, weight] = share < 0.5 ? [before, after, share] : [after, before, 1 - share];
  if (weight === 0) return near;
  // However near it is to the run's last cone, an instant after that cone is `beyond` it.
  const instant = { ...near, singular: false, beyond: after.beyond, holeRadius: before.holeRadius, isMinorHole: before.isMinorHole, stage: before.stage, profiles: { r: near.profiles.r } };
  for (const name of ["t", "tau", "mass", "compactness", "reach", "mass_error", "charge", "charge_ratio", "horizon", "determinedTo"]) {
    if (Number.isFinite(near[name]) && Number.isFinite(far[name])) instant[name] += weight * (far[name] - near[name]);
  }
  instant[key] = time;
  for (const [name, values] of Object.entries(near.profiles)) {
    if (name in far.profiles) instant.profiles[name] ??= mix(values, resample(far.profiles.r, far.profiles[name], near.profiles.r), weight);
  }
  return instant;
}
