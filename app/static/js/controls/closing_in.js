// A slider that closes in on the threshold, a digit at each step, from either side. It appears once that is crossed.
import { one, say } from "../base/dom.js";
import { afterEachPacket, answerTo, on } from "../base/messages.js";
import { order } from "../base/orders.js";
import { choose, follow, setting } from "../base/state.js";
import { FateTrack } from "../views/fate_track.js";
import { raised } from "../views/status.js";

const MOST_DIGITS = 12;

export class ClosingIn {
  #row = one("#closing-in");
  #hasThreshold = false;
  #track = new FateTrack(one('[data-control="amplitude"] [type=range]'));

  constructor(collapse) {
    [this.collapse, this.slider] = [collapse, one("input", this.#row)];
    collapse.onShown.push(({ about, outcome }) => {
      this.#hasThreshold = about.has_threshold;
      this.#track.note(about.family, about.amplitude, outcome.name);
      this.#show();
    });
    on("Bracket", (bracket, answer) => (answer.bracket = bracket));
    afterEachPacket(() => this.#show());
    follow(["amplitude"], () => this.#show());
    one("button", this.#row).addEventListener("click", () => order("CloseIn", {}));
    this.slider.addEventListener("input", () => {
      const place = Number(this.slider.value);
      const distance = place < 0 ? -(10 ** -(MOST_DIGITS + 1 + place)) : 10 ** (place - MOST_DIGITS);
      choose({ amplitude: String(this.#bracket.threshold * (1 + distance)) });
    });
  }

  get #bracket() {
    const key = this.collapse.wanted.answers.bracket;
    return key ? (answerTo(key).bracket ?? { digits: 0 }) : {};
  }

  #show() {
    const bracket = this.#bracket;
    const { digits, failure, threshold: value } = bracket;
    const [label, isKnown] = [one("label", this.#row), Boolean(value) && !failure];
    this.#row.hidden = !this.#hasThreshold || !(this.#track.isCrossed || digits !== undefined);
    [one("button", this.#row).hidden, this.slider.hidden] = [digits !== undefined, !isKnown];
    if (!isKnown) return say(label, failure ?? (digits === undefined ? "" : `Finding the threshold: ${digits} of 13 digits…`));
    const distance = Number(setting("amplitude")) / value - 1;
    const power = Math.round(-Math.log10(Math.abs(distance)));
    const near = Math.min(Math.max(power, 1), MOST_DIGITS);
    this.slider.value = distance < 0 ? near - MOST_DIGITS - 1 : MOST_DIGITS - near;
    const size = power >= 1 && power <= 15 ? `about 10${raised(-power)}` : Math.abs(distance).toPrecision(2);
    say(label, (this.slider.ariaValueText = `${distance < 0 ? "Below" : "Above"} A* by ${size} of it`));
  }
}
