// Plays the runs that it is given. It needs no server, and is also what an exported page runs.
import { one, prefersStillness, showHtml } from "../base/dom.js";
import { instantAt } from "../base/run.js";
import { follow, setting } from "../base/settings.js";
import { Transport } from "../base/transport.js";
import { Axis } from "../figures/axis.js";
import { figures, reveal } from "../figures/figures.js";
import { circles } from "../figures/spin.js";
import { drawCone, drawDiagram } from "../views/diagram.js";
import { drawDisc, fitDisc } from "../views/disc.js";
import { drawHistory } from "../views/history.js";
import { arrangeProfiles, drawProfiles, fitProfiles, profileFigures } from "../views/profiles.js";
import { digits, showFate, showInstant } from "../views/status.js";

const PLAY_SECONDS = 12;
const CURSOR_STEPS = 160; // the cursors move in these steps while playing, which leaves time for the rest
const { disc, diagram, conformal, history } = figures;

export class Player {
  r = new Axis({ bounded: true });
  time = new Axis({ bounded: true });
  #runs = null;
  #frames = [];
  #outdated = true;
  #cursor = null;

  // `exact(t)` can offer a better instant than the interpolated one; `moved` hears of the visitor's seeking.
  constructor({ exact = () => null, moved } = {}) {
    this.exact = exact;
    this.transport = new Transport(one("#transport"), { seconds: PLAY_SECONDS, draw: () => this.#draw(), moved });
    this.cue(0, true);
    for (const figure of [...profileFigures, diagram]) figure.x = this.r;
    history.x = diagram.y = this.time;
    for (const axis of [this.r, this.time, ...profileFigures.map(({ y }) => y)]) axis.onMove(() => this.redraw());
    history.on("tap", ({ x }) => this.transport.seek(x));
    diagram.on("tap", ({ y }) => this.transport.seek(y));
    for (const figure of [...profileFigures, diagram, disc]) {
      figure.on("mousemove", ({ x, y }) => this.#point(figure === disc ? Math.hypot(x, y) : x));
      figure.on("mouseleave", () => this.#point(NaN));
    }
    follow(["log"], () => [figures.g, figures.g_tilde].forEach(({ y }) => y.unzoom()));
    follow(["tab", "more", "log", "limits", "diagram", "disc", "show"], () => this.#arrange());
  }

  // Those who have asked their system for less motion get the outcome, and press Play themselves.
  cue(t, playing) {
    if (playing && !t && prefersStillness()) this.transport.cue(Infinity, false);
    else this.transport.cue(t, playing);
  }

  // `main` or `preview` may be missing, and the preview stands in for what `main` has not reached.
  show(runs) {
    const { main, preview } = (this.#runs = runs);
    const reached = main?.frames.at(-1)?.t ?? -Infinity;
    const standIns = main?.outcome.complete ? [] : (preview?.frames.filter(({ t }) => t > reached) ?? []);
    this.#frames = [...(main?.frames ?? []), ...standIns];
    Object.assign(runs, { reached, previewing: standIns.length > 0, lead: standIns.length ? preview : main });
    showFate(runs.lead.outcome, runs.previewing);
    showHtml(one("#run-warnings"), main?.outcome.warnings ?? "");
    this.redraw();
  }

  clear(text) {
    [this.#runs, this.#frames] = [null, []];
    for (const figure of [disc, diagram, history, ...profileFigures]) {
      for (const layer of Object.keys(figure.keys)) figure.set(layer, null);
    }
    showFate({ name: "unresolved", text, complete: true }, false);
    one("#loading")?.remove();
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
    diagram.card.hidden = setting("diagram") === "conformal";
    conformal.card.hidden = !diagram.card.hidden;
    queueMicrotask(reveal);
    this.redraw();
  }

  // The same radius on every plot.
  #point(r) {
    const inside = r >= 0 && r <= this.r.window[1];
    for (const figure of [...profileFigures, diagram]) figure.set("pointer", inside ? { x: [r] } : null);
    disc.set("pointer", inside ? circles(r) : null);
  }

  #drawWholeRun() {
    const [{ lead, main, pins }, frames] = [this.#runs, this.#frames];
    const unresolvedFrom = main?.outcome.unresolved_from ?? null;
    this.r.fix([0, lead.about.radius]);
    this.time.fix([0, (this.transport.end = lead.about.t_end) || 1]);
    fitProfiles(frames, pins, lead);
    fitDisc(frames, lead.about);
    drawHistory(frames, pins, unresolvedFrom);
    drawDiagram(frames, lead.about, unresolvedFrom);
  }

  #draw() {
    if (!this.#frames.length) return false;
    const [{ lead, main, pins, reached }, { transport }] = [this.#runs, this];
    if (this.#outdated) this.#drawWholeRun();
    transport.position = Math.min(transport.position, transport.end);
    transport.keepWithin(this.#frames.at(-1).t, Boolean(main?.outcome.complete));
    const { position: t, playing } = transport;
    const instant = instantAt(this.#frames, t);
    const shown = { ...instant, ...(!playing && t <= reached && this.exact(t)) };
    drawProfiles(shown, pins, lead.about);
    drawDisc(instant, this.r.zoomed ? this.r.window[1] : null);
    showInstant(shown);
    const cursor = playing ? Math.floor((CURSOR_STEPS * t) / transport.span) : null;
    if (cursor === null || cursor !== this.#cursor) {
      history.set("cursor", { x: [t] });
      diagram.set("cursor", { y: [t] });
      drawCone(t);
    }
    [this.#cursor, this.#outdated] = [cursor, false];
    const waiting = t > this.#frames.at(-1).t;
    transport.show(waiting ? "computing…" : `${digits(t, 3)} of ${Number(transport.end.toPrecision(4))}`, Math.max(reached, 0));
    one("#transport .further").hidden = !(transport.finished && main.outcome.can_continue);
    one("#loading")?.remove();
    return true;
  }
}
