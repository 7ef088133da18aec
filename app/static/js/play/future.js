// While the future is hidden, how much of a run has been played. Nothing on the screen may depend on the rest.
import { isFutureHidden, revealFuture } from "../base/condition.js";
import { instantAt } from "../base/run.js";

export class Future {
  #played = { t: 0, tau: 0 };
  #subject = null;

  // Nothing has been played yet.
  hide() {
    this.#played = { t: 0, tau: 0 };
    revealFuture(false);
  }

  // Whether this is another run than the last, and not just more of it.
  isNew({ family, amplitude, t_end: end }) {
    const before = this.#subject;
    return before !== (this.#subject = [family, amplitude, end].join());
  }

  // Whether the instant had not been reached before.
  reach({ t, tau }) {
    const before = this.#played;
    this.#played = { t: Math.max(t, before.t), tau: Math.max(tau, before.tau) };
    return isFutureHidden() && (t > before.t || tau > before.tau);
  }

  // `key` names the clock.
  known(frames, key = "t") {
    const limit = this.#played[key];
    if (!isFutureHidden() || !(frames.at(-1)?.[key] > limit)) return frames;
    return [...frames.filter((frame) => frame[key] < limit), instantAt(frames, limit, key)];
  }

  // A pinned run, or any other.
  knownOf(run) {
    if (!run || !isFutureHidden()) return run;
    const since = run.outcome?.unresolved_from;
    return { ...run, frames: this.known(run.frames), outcome: { unresolved_from: since < this.#played.t ? since : null } };
  }
}
