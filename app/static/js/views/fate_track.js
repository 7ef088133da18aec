// Paints an amplitude slider with the fates seen so far, so that dragging it draws the threshold.
const COLOURS = { collapses: "var(--collapses)", disperses: "var(--disperses)", bound: "var(--bound)" };

export class FateTrack {
  #family = null;
  #fates = new Map();

  constructor(slider) {
    this.slider = slider;
  }

  // Whether the visitor has crossed the threshold.
  get isCrossed() {
    return new Set(this.#fates.values()).size > 1;
  }

  note(family, value, fate) {
    if (family !== this.#family) [this.#family, this.#fates] = [family, new Map()];
    if (fate in COLOURS) this.#fates.set(value, fate);
    const [low, high] = [Number(this.slider.min), Number(this.slider.max)];
    const place = (at, pixels) => `calc(9px + (100% - 18px) * ${(at - low) / (high - low || 1)} + ${pixels}px)`;
    const seen = [...this.#fates].sort(([one], [other]) => one - other);
    const stops = seen.flatMap(([at, name], index) => [
      seen[index - 1]?.[1] === name ? [] : [`var(--line) ${place(at, -2)}`, `${COLOURS[name]} 0`],
      seen[index + 1]?.[1] === name ? [] : [`${COLOURS[name]} ${place(at, 2)}`, "var(--line) 0"],
    ]);
    this.slider.style.setProperty("--track", `linear-gradient(to right, ${["var(--line) 0", ...stops.flat(), "var(--line) 0"].join()})`);
  }
}
