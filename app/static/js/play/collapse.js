// Feeds the player: the answers that are wanted as they arrive, and the exact instant when it is paused.
import { conditionOf, isFutureHidden } from "../base/condition.js";
import { mark, one, root } from "../base/dom.js";
import { afterEachPacket, answerTo, on } from "../base/messages.js";
import { isPending, order } from "../base/orders.js";
import { Run } from "../base/run.js";
import { adopt, setting } from "../base/state.js";
import { withSkyFrames } from "../sky/lens.js";
import { markFate, showFate } from "../views/status.js";
import { HOW_TO_RUN, keepRoomForWarnings, showWarnings } from "../views/warnings.js";
import { framesOfMoments, isMoment } from "./moments.js";
import { Player } from "./player.js";

const SETTLE_MS = 120; // scrubbing asks Python for nothing until it rests
const STAND_IN_MS = 1500;
const NO_MOMENTS = { failure: "The moments of time could not be computed.", warnings: [], frames: [] };

function legendOf(pinnedRun, pins) {
  const own = pinnedRun.parts.filter((part) => pins.length === 1 || !pins.every(({ parts }) => parts.includes(part)));
  return `${own.join(" ") || pinnedRun.parts[0]}${pinnedRun.has_failed ? " (failed)" : ""}`;
}

export class Collapse {
  wanted = { answers: {}, pins: [] };
  isWaiting = true;
  onShown = []; // each hears of a run once its fate is on the screen
  #shown = []; // the runs on the screen
  #shownAt = 0;
  #hasNews = false;
  #instant = null;
  #asked = null; // the key of the last instant that was asked for
  #isUpToDate = false;
  #instantTimer = null;
  #cue = null;

  constructor() {
    this.player = new Player({
      exact: (t) => this.#exact(t),
      moved: () => (this.#cue = null),
      toldFate: (lead) => (this.#warn(), isFutureHidden() || this.onShown.forEach((hear) => hear(lead))),
    });
    one("#unzoom").addEventListener("click", () => this.player.unzoom());
    on("FrameBatch", (frameBatch, answer) => {
      (answer.run ??= new Run()).take(frameBatch);
      // Drawing a whole run costs more than computing a batch of it, and the preview shows nearly the same.
      const preview = this.#answer("preview").run;
      const isStoodInFor = answer === this.#answer("run") && this.#shown.includes(preview) && preview.outcome.complete && !answer.run.outcome.complete;
      this.#hasNews ||= !isStoodInFor || performance.now() > this.#shownAt + STAND_IN_MS;
    });
    on("Interior", (interior, answer) => (answer.interior = interior));
    on("InteriorSummary", ({ text }, answer) => (answer.summary = text));
    on("SkyFrames", (skyFrames, answer) => (answer.sky = withSkyFrames(answer.sky, skyFrames)));
    on("MomentFrames", (momentFrames, answer) => {
      const { failure, warnings } = momentFrames;
      answer.moments = { failure, warnings, frames: framesOfMoments(momentFrames) };
    });
    on("BoundaryEffect", ({ warnings }, answer) => (answer.warnings = warnings));
    on("ExactInstant", (exactInstant) => ((this.#instant = exactInstant), this.player.transport.refresh()));
    on("Cue", (cue) => this.#takeCue(cue));
    on("Wanted", (wanted) => {
      this.#hasNews ||= wanted.has_failed || JSON.stringify(wanted.pins) !== JSON.stringify(this.wanted.pins);
      this.wanted = wanted;
    });
    afterEachPacket(() => this.#show());
  }

  // A cue sets the time at once, but restarts only the run that is about to come, not the one on the screen.
  #takeCue(cue) {
    const hasVisitorMovedOn = isPending("SetTime", "OpenLink", "OpenStep");
    if (hasVisitorMovedOn) return;
    [this.#cue, this.#hasNews] = [cue, true];
    adopt({ t: cue.playing ? "" : String(cue.t), clock: cue.clock });
  }

  #answer(role) {
    return answerTo(this.wanted.answers[role]);
  }

  // Marks whether what is on the screen is for the settings that the controls show.
  mark() {
    const [{ wanted }, main, preview] = [this, this.#answer("run").run, this.#answer("preview").run];
    const { isUpToDate, stale, refused, final } = conditionOf({
      hasResults: this.#shown.length > 0,
      isCurrent: wanted.is_current && (wanted.has_failed || this.#shown.some((run) => run === main || run === preview)),
      hasFailed: Boolean(wanted.has_failed),
      isComplete: this.#shown.includes(main) && main.outcome.complete,
    });
    this.#isUpToDate = isUpToDate;
    // Python drops a question about a run that the settings have left, so it has to be asked again on return.
    if (!isUpToDate) (clearTimeout(this.#instantTimer), (this.#asked = this.#instant?.key ?? null));
    const owed = (wanted.answers.interior && !this.#answer("summary").summary) || (wanted.answers.sky && !this.player.sky.hasReached) || !this.#hasMoments;
    this.isWaiting = !final || Boolean(owed) || this.#asked !== (this.#instant?.key ?? null);
    this.player.markPlots(stale || !this.#hasMoments);
    this.player.isSettled = isUpToDate && !this.#cue && !isPending("OpenLink", "OpenStep"); // whose cue is yet to come
    mark(one("#tab-collapse"), { refused: refused && !main });
    markFate(Boolean(final), stale);
    keepRoomForWarnings(!final);
  }

  // A failure counts too, since nothing else will come.
  get #hasMoments() {
    return !this.wanted.answers.moments || Boolean(this.#moments);
  }

  get #moments() {
    return this.#answer("moments").moments ?? (this.wanted.failed?.includes("moments") ? NO_MOMENTS : undefined);
  }

  get #runs() {
    return [this.#answer("run").run, this.wanted.has_failed ? null : this.#answer("preview").run];
  }

  #warn() {
    const [{ wanted }, { about, outcome }] = [this, this.#runs.find(Boolean) ?? {}];
    if (!outcome && !wanted.has_failed) return;
    const ifKnown = (warnings) => (!isFutureHidden() && warnings) || [];
    const [ofBoundary, ofFall] = [this.#answer("boundary").warnings, this.#fallWarnings(outcome)];
    showWarnings(one("#warnings"), [...ifKnown(outcome?.warnings), ...(about?.warnings ?? []), ...ifKnown(ofBoundary), ...ifKnown(ofFall), ...this.#momentWarnings(), ...wanted.warnings]);
  }

  #momentWarnings() {
    const { failure, warnings = [] } = this.#answer("moments").moments ?? {};
    const remedies = "stored" in root.dataset ? [HOW_TO_RUN] : [];
    return failure ? [{ kind: "stopped", sentence: `${failure} The plots show a light cone instead.`, is_quiet: false, remedies }] : warnings;
  }

  // Without the inside, the centre's clock stops at the horizon, and nothing else would say why.
  #fallWarnings(outcome) {
    const { interior } = this.#answer("interior");
    if (isMoment() || setting("clock") !== "centre" || outcome?.name !== "collapses" || !interior?.failure || interior.frames) return [];
    const sentence = `The centre’s clock cannot follow this run into the hole. ${interior.failure}`;
    return [{ kind: "stopped", sentence, is_quiet: false, remedies: "stored" in root.dataset ? [HOW_TO_RUN] : [] }];
  }

  #show() {
    const [{ wanted, player }, [main, preview]] = [this, this.#runs];
    const [{ interior }, { summary }] = [this.#answer("interior"), this.#answer("summary")];
    player.showExtras({ interior, summary, sky: this.#answer("sky").sky, moments: this.#moments });
    const { outcome } = main ?? preview ?? {};
    this.#warn();
    if (!outcome && wanted.has_failed) {
      player.clear();
      showFate({ name: "unresolved", text: "unknown: the run failed" }, false);
    }
    if (!outcome || !(this.#hasNews || this.#shown.every((run) => run !== main && run !== preview))) return;
    const cue = wanted.is_current ? this.#cue : null; // otherwise its run is yet to come
    if (cue) player.unzoom();
    if (cue?.playing) player.playFrom(cue.t);
    if (cue) this.#cue = null;
    [this.#hasNews, this.#shownAt, this.#shown] = [false, performance.now(), [main, preview].filter(Boolean)];
    const pins = wanted.pins.map((pinnedRun) => pinnedRun && { frames: [], ...answerTo(pinnedRun.answer).run, label: legendOf(pinnedRun, wanted.pins.filter(Boolean)) });
    player.show({ main, preview, pins }, { isCued: Boolean(cue) });
  }

  #exact(t) {
    const [[low, high], { key: answer, run }] = [this.player.r.closeUpWindow, this.#answer("run")];
    const key = [answer, t, low, high].join();
    const isLast = run?.last && t >= run.frames.at(-1).t && low === 0 && high === run.about.radius;
    const exactInstant = isLast ? run.last : this.#instant;
    const isExact = Boolean(isLast || exactInstant?.key === key) && this.#shown.includes(run);
    mark(one("#status"), { exact: isExact });
    if (isExact) return { ...exactInstant.scalars, profiles: exactInstant.profiles, edges: exactInstant.edges };
    if (key !== this.#asked && run && this.#isUpToDate) {
      this.#asked = key;
      clearTimeout(this.#instantTimer);
      this.#instantTimer = setTimeout(() => order("AskInstant", { key, bondi_time: t, low, high }), SETTLE_MS);
    }
    return null;
  }
}
