// Feeds the player from the server: the runs as they arrive, and the exact instant when it is paused.
import { mark, one } from "../base/dom.js";
import { Run } from "../base/run.js";
import { choose, setting } from "../base/settings.js";
import { FateTrack } from "../views/fate_track.js";
import { keepRoomForWarnings } from "../views/status.js";
import { Player } from "./player.js";

const SETTLE_MS = 120; // scrubbing asks the server for nothing until it rests
const STAND_IN_MS = 1500;

export class Collapse {
  #runs = new Map();
  #wanted = { pins: [] };
  #detail = null;
  #asked = null;
  #timers = {};
  #cue = null;
  #shownAt = 0;
  #extras = {};
  track = new FateTrack(one('[data-control="amplitude"] [type=range]'));

  constructor(order) {
    this.order = order;
    this.player = new Player({ exact: (t) => this.#exact(t), moved: () => this.#soon("t", () => this.#tellTime()) });
    one("#unzoom").addEventListener("click", () => this.player.unzoom());
  }

  // The runs will all be sent again. The player keeps what it has until they arrive.
  forget() {
    [this.#runs, this.#detail, this.#asked] = [new Map(), null, null];
  }

  want(wanted) {
    const changed = wanted.preview !== this.#wanted.preview || (this.#wanted.main && wanted.main !== this.#wanted.main);
    if (changed) {
      this.player.showExtras((this.#extras = {}));
      mark(one("#status"), { final: false });
      keepRoomForWarnings();
    }
    const isAsBefore = !changed && !wanted.failed && JSON.stringify(wanted.pins) === JSON.stringify(this.#wanted.pins);
    this.#wanted = wanted;
    const kept = [wanted.main, wanted.preview, ...wanted.pins.map((pin) => pin?.run)];
    for (const number of this.#runs.keys()) if (!kept.includes(number)) this.#runs.delete(number);
    if (!isAsBefore) this.#show();
  }

  takeFrames(message) {
    if (!this.#runs.has(message.run)) this.#runs.set(message.run, new Run());
    this.#runs.get(message.run).take(message);
    // Drawing a whole run costs more than computing a batch of it, and the preview shows nearly the same.
    const isStoodInFor = message.run === this.#wanted.main && this.#runs.get(this.#wanted.preview)?.outcome.complete && !message.outcome.complete;
    if (!isStoodInFor || performance.now() > this.#shownAt + STAND_IN_MS) this.#show();
  }

  // `change` gets what is known of the extra so far.
  takeExtra(name, change) {
    this.#extras[name] = change(this.#extras[name]);
    this.player.showExtras(this.#extras);
  }

  takeDetail(message) {
    this.#detail = message;
    this.player.transport.refresh();
  }

  // It applies to the run that the server is about to send, not to the one on the screen.
  takeCue(cue) {
    clearTimeout(this.#timers.t);
    this.#cue = cue;
    this.#show();
  }

  #show() {
    const [main, preview] = [this.#wanted.main, this.#wanted.preview].map((number) => this.#runs.get(number));
    const pins = this.#wanted.pins.map((pin) => pin && { frames: [], ...this.#runs.get(pin.run), label: pin.label });
    if (this.#wanted.failed && !main) this.player.clear("unknown: the run failed");
    if (!main && (!preview || this.#wanted.failed)) return;
    if (this.#cue) {
      this.player.unzoom();
      this.player.cue(this.#cue.t, this.#cue.playing);
      this.#cue = null;
    }
    this.#shownAt = performance.now();
    const runs = { main, preview: this.#wanted.failed ? null : preview, pins };
    this.player.show(runs);
    const { about, outcome } = runs.lead;
    this.track.note(about.family, about.amplitude, outcome.name);
  }

  #soon(name, act) {
    clearTimeout(this.#timers[name]);
    this.#timers[name] = setTimeout(act, SETTLE_MS);
  }

  #tellTime() {
    const { playing, position } = this.player.transport;
    if (!playing || setting("t")) choose("t", playing ? "" : String(position));
  }

  #exact(t) {
    const [run, window] = [this.#wanted.main, this.player.r.closeUpWindow];
    const key = JSON.stringify([run, t, window]);
    mark(one("#status"), { exact: this.#detail?.key === key });
    if (this.#detail?.key === key) return { ...this.#detail.scalars, profiles: this.#detail.profiles, edges: this.#detail.edges };
    if (key !== this.#asked && this.#runs.has(run)) {
      this.#asked = key;
      this.#soon("detail", () => this.order("detail", { action: "detail", key, run, t, window }));
    }
    return null;
  }
}
