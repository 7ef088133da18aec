// Plays the runs that it is given. It needs no server.
import { isFutureHidden, revealFuture } from "../base/condition.js";
import { all, mark, one, prefersStillness, root } from "../base/dom.js";
import { around, instantAt } from "../base/run.js";
import { addRule, choose, follow, isOn, setting } from "../base/state.js";
import { Transport } from "../base/transport.js";
import { Axis } from "../figures/axis.js";
import { figures, reveal } from "../figures/figures.js";
import { circles } from "../figures/spin.js";
import { isShape, Shape } from "../shape/shape.js";
import { isSky, Sky } from "../sky/sky.js";
import { drawDiagram } from "../views/diagram.js";
import { CLOSE_UP, closeIn, discColours, drawDisc, fitDisc } from "../views/disc.js";
import { drawCentralField, drawHistory } from "../views/history.js";
import { drawCone, drawPenrose, isPenrose } from "../views/penrose.js";
import { showPhysicalUnits } from "../views/physical_units.js";
import { drawPotential, markLargestField } from "../views/potential.js";
import { arrangeProfiles, drawProfiles, fitProfiles, profileFigures } from "../views/profiles.js";
import { clearInstant, digits, showFate, showInstant } from "../views/status.js";
import { clearStory, tellStory } from "../views/story.js";
import { fallingFrames } from "./falling.js";
import { Future } from "./future.js";
import { isMoment, onCentresClock } from "./moments.js";

const CLOSE_UPS_PER_SECOND = 20;
const CURSOR_STEPS = 160; // the cursors move in these steps while playing, which leaves time for the rest
const THE_END = Number.MAX_VALUE; // of a run whose length is not known yet
const CLOCK_KEYS = { distant: "t", centre: "tau" }; // under which a frame has each clock's reading
const isFalling = () => setting("clock") === "centre";
const { disc, diagram, conformal, history, central_field: centralField, potential } = figures;

// The part whose card fills the plot area, if one does. Only the sky, the shape of space and the Penrose diagram can.
function largePart() {
  const open = [isPenrose() && "diagram", (isSky() || isShape()) && "disc"].filter(Boolean);
  return isOn("large") ? (open.find((part) => part === setting("large_card")) ?? open[0]) : undefined;
}

function toggleLarge(part) {
  choose(part === largePart() ? { large: "0", large_card: host.assets.view.large_card } : { large: "1", large_card: part });
}

export class Player {
  r = new Axis({ bounded: true });
  time = new Axis({ bounded: true });
  future = new Future();
  #runs = null;
  #frames = [];
  #played = []; // the frames on the chosen clock
  #cones = []; // those of the light cones, which are the same unless moments of time are played
  #moments = []; // the last that came, which stand in while the next are computed
  #extras = {};
  #outdated = true;
  #cursor = null;
  #drawings = 0; // of a whole run, which a benchmark waits for
  #isStale = false;
  #isBehind = false; // a new run's fate is painted a frame before its plots
  #isSettled = false;
  #hasGrown = false; // the known part of a run whose future is hidden

  // `exact(t)` can offer a better instant than the interpolated one; `moved` hears of the visitor's seeking, and
  // `toldFate` when the fate has been shown or hidden.
  constructor({ exact, moved, toldFate }) {
    Object.assign(this, { exact, toldFate });
    this.transport = new Transport(one("#transport"), { seconds: 1, draw: () => this.#draw(), moved: () => (moved(), this.#chooseTime()) });
    this.sky = new Sky(() => this.transport.refresh());
    this.shape = new Shape(() => this.transport.refresh());
    this.playFrom(0);
    for (const figure of [...profileFigures, diagram]) figure.x = this.r;
    history.x = diagram.y = this.time;
    for (const axis of [this.r, this.time, ...profileFigures.map(({ y }) => y)]) axis.onMove(() => this.redraw());
    history.on("tap", ({ x }) => this.#seek(x));
    centralField.on("tap", ({ x }) => this.#played.length && this.transport.seek(isFalling() ? x : instantAt(onCentresClock(this.#played), x, "tau").t));
    diagram.on("tap", ({ y }) => this.#seek(y));
    for (const figure of [...profileFigures, diagram, disc]) {
      figure.on("mousemove", ({ x, y }) => this.#point(figure === disc ? Math.hypot(x, y) : x));
      figure.on("mouseleave", () => this.#point(NaN));
    }
    follow(["log"], () => [figures.g, figures.g_tilde].forEach(({ y }) => y.unzoom()));
    follow(["tab", "more", "log", "limits", "diagram", "disc", "moment", "history", "show", "large", "large_card"], () => this.#arrange());
    addRule((texts) => this.#sameConeOn(texts));
    follow(["t"], () => this.#pauseAtChosenTime());
    follow(["clock", "particle_ev", "length_km"], () => this.redraw());
    follow(["predict"], (texts) => {
      // At the end of a run there would be nothing left to hide.
      if (isOn("predict") && this.transport.finished && !("t" in texts)) this.transport.seek(0);
      this.future.hide();
      this.#tellFate();
    });
    one("#reveal").addEventListener("click", () => this.#reveal());
    for (const button of all(".enlarge")) button.addEventListener("click", () => toggleLarge(button.closest(".card").dataset.part));
  }

  // Those who have asked their system for less motion get the outcome, and press Play themselves.
  playFrom(time) {
    if (!time && prefersStillness()) this.transport.cue(isOn("predict") ? 0 : THE_END, false);
    else this.transport.cue(time, true);
    if (isOn("predict")) (this.future.hide(), this.#tellFate());
  }

  // Whether the run on the screen is the chosen one, and is not about to be restarted.
  set isSettled(isSettled) {
    if (isSettled && !this.#isSettled) this.transport.refresh();
    this.#isSettled = isSettled;
  }

  #chooseTime() {
    const { playing, position } = this.transport;
    const t = playing ? "" : String(position);
    if (t !== setting("t")) choose({ t });
  }

  #pauseAtChosenTime() {
    if (setting("t") !== "") this.transport.cue(Number(setting("t")), false);
  }

  // A change of clock keeps the same cone on the screen, unless the change brings a time of its own.
  #sameConeOn(texts) {
    const { transport } = this;
    if (!("clock" in texts) || texts.clock === setting("clock") || "t" in texts || !this.#played.length) return {};
    const instant = instantAt(this.#played, transport.position, CLOCK_KEYS[setting("clock")]);
    const time = Math.max(instant[CLOCK_KEYS[texts.clock]], 0); // a run from an earlier cone starts before τ = 0
    transport.cue(time, transport.playing);
    return transport.playing ? {} : { t: String(time) };
  }

  #reveal() {
    revealFuture(true);
    this.#tellFate();
  }

  #tellFate() {
    if (!this.#runs) return;
    const [{ lead, previewing }, isHidden] = [this.#runs, isFutureHidden()];
    showFate(isHidden ? { name: "hidden", text: "will it collapse?" } : lead.outcome, previewing && !isHidden);
    one("#reveal").hidden = !isHidden;
    this.toldFate(lead);
    this.redraw();
  }

  // `main` or `preview` may be missing, and the preview stands in for what `main` has not reached.
  // `isCued` says that a link, a lesson or Python has chosen the time for this run.
  show(runs, { isCued }) {
    const { main, preview } = (this.#runs = runs);
    const reached = main?.frames.at(-1)?.t ?? -Infinity;
    const standIns = main?.outcome.complete ? [] : (preview?.frames.filter(({ t }) => t > reached) ?? []);
    this.#frames = [...(main?.frames ?? []), ...standIns];
    Object.assign(runs, { reached, previewing: standIns.length > 0, lead: standIns.length ? preview : main });
    if (this.future.isNew(runs.lead.about)) {
      this.future.hide();
      // Where the last run had got to, this one would give its fate away.
      if (isOn("predict") && !isCued) this.transport.playing ? this.transport.play(0) : this.transport.seek(0);
      this.transport.skipFrame();
      this.#isBehind = this.#drawings > 0;
    }
    this.#tellFate();
  }

  markPlots(isStale) {
    this.#isStale = isStale;
    mark(one("#tab-collapse"), { stale: isStale || this.#isBehind });
  }

  // What is computed beside the run while it is shown: its `interior` with a `summary`, its `sky` and its `moments`.
  showExtras(extras) {
    const before = this.#extras;
    this.#extras = extras;
    this.#moments = extras.moments?.frames ?? (isMoment() ? this.#moments : []);
    if (extras.moments && extras.moments !== before.moments) this.redraw();
    else if (extras.interior !== before.interior && (isFalling() || !this.#frames.length)) this.redraw();
    else if (extras.interior !== before.interior || extras.summary !== before.summary) this.#showPenrose();
    if (extras.sky !== before.sky && this.sky.wouldChange(extras.sky)) this.transport.refresh();
  }

  clear() {
    [this.#runs, this.#frames, this.#played, this.#moments, this.#isBehind] = [null, [], [], [], false];
    clearInstant();
    clearStory();
    one("#reveal").hidden = one("#transport [data-action=continue]").hidden = true;
    for (const figure of [disc, diagram, history, centralField, potential, ...profileFigures]) {
      for (const layer of Object.keys(figure.keys)) figure.set(layer, null);
    }
    one("#loading")?.remove();
  }

  // Without drawing the whole run again.
  #showPenrose() {
    drawPenrose(this.#extras, isFutureHidden());
    this.#cursor = null;
    if (this.#extras.interior) this.transport.refresh();
  }

  redraw() {
    this.#outdated = true;
    this.transport.refresh();
  }

  unzoom() {
    for (const { x, y } of [diagram, history, ...profileFigures]) [x, y].forEach((axis) => axis.unzoom());
  }

  #arrange() {
    arrangeProfiles();
    [diagram.card.hidden, conformal.card.hidden] = [isPenrose(), !isPenrose()];
    [disc.card.hidden, this.sky.card.hidden, this.shape.card.hidden] = [isSky() || isShape(), !isSky(), !isShape()];
    for (const [name, { card }] of Object.entries({ mass: history, centre: centralField, potential })) card.hidden = setting("history") !== name;
    mark(root, { moment: isMoment() });
    for (const card of [this.sky.card, this.shape.card, conformal.card]) {
      const large = !card.hidden && card.dataset.part === largePart();
      mark(card, { large });
      one(".enlarge", card).ariaPressed = String(large);
    }
    queueMicrotask(reveal);
    this.redraw();
  }

  // To a Bondi time.
  #seek(t) {
    if (this.#frames.length && Number.isFinite(t)) this.transport.seek(isFalling() ? instantAt(this.#frames, t).tau : t);
  }

  // The same radius on every plot.
  #point(r) {
    const inside = r >= 0 && r <= this.r.window[1];
    for (const figure of [...profileFigures, diagram]) figure.set("pointer", inside ? { x: [r] } : null);
    disc.set("pointer", inside ? circles(r) : null);
  }

  get #playsMoments() {
    return isMoment() && this.#moments.length > 0;
  }

  #drawWholeRun() {
    const [{ lead }, frames] = [this.#runs, this.#frames];
    this.r.fix([0, lead.about.radius]);
    this.time.fix([0, lead.about.t_end || 1]);
    closeIn(frames, lead.about.radius, isFutureHidden());
    this.transport.seconds = lead.about.seconds;
    this.#cones = isFalling() ? fallingFrames(frames, this.#extras.interior) : frames;
    this.#played = !this.#playsMoments ? this.#cones : isFalling() ? onCentresClock(this.#moments) : this.#moments;
    this.transport.end = isFalling() ? this.#played.at(-1).tau : lead.about.t_end;
    // The clock has a fixed width, or the time slider would tremble. The longest reading is "end of end".
    this.transport.bar.style.setProperty("--characters", 2 * String(Math.round(this.transport.end)).length + 3.5);
    drawPenrose(this.#extras, isFutureHidden());
    mark(one("#tab-collapse"), { drawn: ++this.#drawings });
    this.#isBehind = false;
    this.markPlots(this.#isStale);
  }

  #drawKnownPart(key) {
    const [{ lead, main }, { future }] = [this.#runs, this];
    const [frames, pins] = [future.known(this.#frames), this.#runs.pins.map((pin) => future.knownOf(pin))];
    const unresolvedFrom = future.knownOf(main)?.outcome.unresolved_from ?? null;
    fitDisc(this.#playsMoments ? future.known(this.#played, key) : frames, lead.about);
    // The field grows without bound at the singularity, which would flatten all the rest.
    fitProfiles(future.known(this.#played, key).filter(({ inside, tau }) => !inside || tau < 0.98 * this.transport.end), this.#playsMoments ? pins.map(() => null) : pins, lead);
    drawHistory(frames, pins, unresolvedFrom);
    drawCentralField(future.known(this.#cones, key), pins, lead.about);
    drawPotential(frames, lead.about);
    drawDiagram(frames, lead.about, unresolvedFrom);
  }

  #draw() {
    if (!this.#frames.length) return false;
    const [{ lead, main, pins, reached }, { transport }] = [this.#runs, this];
    if (this.#outdated) this.#drawWholeRun();
    const key = CLOCK_KEYS[setting("clock")];
    const [available, complete] = [this.#played.at(-1)[key], Boolean(main?.outcome.complete && (isMoment() ? this.#extras.moments : key === "t" || this.#extras.interior))];
    // The chosen time may lie past the end of this run, and within the next.
    if (setting("t") !== "") transport.position = Number(setting("t"));
    transport.keepWithin(available, complete);
    const hasStoppedByItself = !transport.playing && setting("t") === "" && transport.position < THE_END;
    if (hasStoppedByItself && this.#isSettled) this.#chooseTime();
    const { position, playing } = transport;
    const instant = instantAt(this.#played, Math.min(position, available), key);
    // The diagrams show the light cone that has the same reading of the clock as a moment.
    const cone = instant.isMoment ? instantAt(this.#cones, position, key) : instant;
    const { t } = cone;
    const cursor = playing ? Math.floor((CURSOR_STEPS * position) / transport.span) : null;
    const hasStepped = this.#outdated || cursor === null || cursor !== this.#cursor;
    this.#hasGrown = this.future.reach({ t: instant.isMoment ? instant.t : t, tau: instant.tau }) || this.#hasGrown;
    if (this.#outdated || (this.#hasGrown && hasStepped)) this.#drawKnownPart(key);
    this.#hasGrown &&= !hasStepped;
    // Easing from the whole radius to twice the disc's.
    const closeness = instant.reach / (CLOSE_UP * lead.about.radius);
    this.r.closeIn(closeness < 1 ? [0, Math.max(2 * instant.reach, lead.about.radius * closeness ** 6)] : null);
    // Where the frames crowd, so much happens that playback slows down for them.
    const [before, after] = around(this.#played, position, key);
    transport.fastest = before.closeUp || after.closeUp ? (after[key] - before[key]) * CLOSE_UPS_PER_SECOND || Infinity : Infinity;
    transport.nextStop = this.#played.find((frame, index) => frame[key] > position && (frame.closeUp || this.#played[index + 1]?.closeUp))?.[key];
    const shown = { ...instant, ...(!playing && !instant.beyond && position <= available && t <= reached && this.exact(t)) };
    drawProfiles(shown, pins, lead);
    if (isSky()) this.sky.draw(this.#extras.sky, t, playing);
    else if (isShape()) this.shape.draw(instant, discColours(), this.#extras.moments?.failure ?? "Cutting space from the light cones…");
    else drawDisc(instant, this.r.zoomed ? this.r.window[1] : null, lead.about.radius);
    showInstant({ mass_error: cone.mass_error, ...shown });
    tellStory(instant, lead.about);
    showPhysicalUnits(shown, lead.about);
    if (hasStepped) {
      history.set("cursor", { x: [t] });
      diagram.set("cursor", { y: [t] });
      centralField.set("cursor", { x: [instant.tau] });
      markLargestField(cone);
      drawCone(cone.tau);
      const { r: x, t: y, conformal_x: across, conformal_y: up } = instant.isMoment ? instant.profiles : {};
      diagram.set("moment", y ? { x, y: y.map((each) => (each > this.time.window[1] ? NaN : each)) } : null);
      conformal.set("moment", up ? { x: across, y: up } : null);
    }
    [this.#cursor, this.#outdated] = [cursor, false];
    const end = key === "tau" && isFutureHidden() ? "?" : Number(transport.end.toPrecision(4));
    const text = position > available ? "computing…" : `${position < 999.5 ? digits(position, 3) : Math.round(position)} of ${end}`;
    transport.show(text, key === "t" ? Math.max(reached, 0) : available);
    one("#transport [data-action=continue]").toggleAttribute("hidden", !(key === "t" && transport.finished && main.outcome.can_continue));
    one("#loading")?.remove();
    if (transport.finished && isFutureHidden()) this.#reveal();
    return true;
  }
}
