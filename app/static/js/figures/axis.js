// An axis that holds still, leaves a visitor's zoom alone, and can be shared by several figures.
export class Axis {
  home = [0, 1];
  #zoom = null;
  #closeUp = null;
  #ranges = [];
  #followers = [];

  constructor({ bounded = false } = {}) {
    this.bounded = bounded;
  }

  get window() {
    return this.#zoom ?? this.home;
  }

  get zoomed() {
    return this.#zoom !== null;
  }

  // What the ranges that follow a close-up show.
  get closeUpWindow() {
    return this.#zoom ?? this.#closeUp ?? this.home;
  }

  closeIn(window) {
    if (!window && !this.#closeUp) return;
    this.#closeUp = window;
    this.#apply();
  }

  drive(range, followsCloseUps) {
    this.#ranges.push([range, followsCloseUps]);
    this.#apply();
  }

  onMove(react) {
    this.#followers.push(react);
  }

  fix([low, high], { keepZoom = false } = {}) {
    if (low === this.home[0] && high === this.home[1]) return;
    this.home = [low, high];
    if (!keepZoom) this.#zoom = null;
    this.#apply();
  }

  // The visitor has moved one of the ranges.
  noteZoom({ start, end }) {
    if (start === this.window[0] && end === this.window[1]) return;
    this.#moveTo(start === this.home[0] && end === this.home[1] ? null : [start, end]);
  }

  // Shows this window, or as much of it as a bounded axis has.
  zoomTo([start, end]) {
    const [low, high] = this.home;
    if (!this.bounded) return this.#moveTo([start, end]);
    if (end - start >= high - low) return this.unzoom();
    const shift = Math.max(low - start, 0) + Math.min(high - end, 0);
    this.#moveTo([start + shift, end + shift]);
  }

  unzoom() {
    if (this.#zoom) this.#moveTo(null);
  }

  #moveTo(zoom) {
    this.#zoom = zoom;
    this.#apply();
    for (const react of this.#followers) react();
  }

  #apply() {
    const [low, high] = this.home;
    for (const [range, followsCloseUps] of this.#ranges) {
      const [start, end] = followsCloseUps ? this.closeUpWindow : this.window;
      if (range.start === start && range.end === end && range.reset_start === low && range.reset_end === high) continue;
      range.bounds = null;
      Object.assign(range, { start, end, reset_start: low, reset_end: high, bounds: this.bounded ? [low, high] : null });
    }
  }
}

export function extent(columns) {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (let index = 0; index < column.length; index++) {
      const value = column[index]; // several times faster than for…of
      if (value < low && value > -Infinity) low = value;
      if (value > high && value < Infinity) high = value;
    }
  }
  return [low, high];
}

// With a little room at both ends.
export function roomy([low, high], least = 0) {
  const room = Math.max((high - low) / 14, (least - (high - low)) / 2) || 1;
  return [low - room, high + room];
}
