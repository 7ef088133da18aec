// The lab's line to Python, and what to do when it breaks.
import { lifetime, one } from "./base/dom.js";
import { bytesOf } from "./base/messages.js";
import { pendingOrders } from "./base/orders.js";
import { setting } from "./base/state.js";
import { Stream } from "./base/stream.js";
import { reloadWith, serverAnswers, whenServerIsBack } from "./controls/address.js";
import { showTrouble } from "./controls/shell.js";

export class Python {
  hasSpoken = false;
  onFirstWord = () => {};
  #trouble = "";
  #isProbing = false;

  constructor(collapse) {
    this.stream = new Stream({
      send: (text) => host.model.send_msg(text),
      isWaiting: () => !one("#exporting").hidden || (setting("tab") === "collapse" ? collapse.isWaiting : Boolean(one(`#tab-${setting("tab")} [value=cancel]`))),
      showTrouble: (trouble) => this.#noteTrouble(trouble),
    });
    host.model.on("msg:custom", ({ packet }) => this.#take(packet));
    host.session.on_event("connection_lost", () => this.stream.giveUp());
    host.session.on_event("client_reconnected", () => lifetime.signal.aborted || this.stream.resume());
    one("#lost button").addEventListener("click", () => this.#reload());
  }

  // For each time that Panel renders the lab. Only its handlers of messages outlast that.
  watch() {
    host.model.on("packet", () => this.#take(bytesOf(host.model.packet.split(" ")[0])));
  }

  #take(packet) {
    if (lifetime.signal.aborted) return;
    if (!this.hasSpoken) ((this.hasSpoken = true), this.onFirstWord());
    this.stream.take(packet);
  }

  #reload() {
    reloadWith(pendingOrders().map((each) => each.order));
  }

  async #noteTrouble(trouble) {
    showTrouble((this.#trouble = trouble));
    if (!host.isPage || !trouble) return;
    if (trouble === "lost") return whenServerIsBack(() => this.#reload());
    if (this.#isProbing) return;
    // After any `beforeunload`, such as a download's, Bokeh no longer reports a lost connection.
    this.#isProbing = true;
    if (await serverAnswers()) setTimeout(() => (this.#isProbing = false), 5000);
    else if (this.#trouble) this.stream.giveUp();
  }
}
