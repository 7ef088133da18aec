// Orders out and messages in. One request is on its way at a time, so a drag never queues stale values.
import { unpack } from "./packets.js";

const RETRY_MS = 1500;
const PATIENCE_MS = 20000;
const HEARTBEAT_MS = 4000;

export class Connection {
  #courier = null;
  #frame = null;
  #queued = new Map();
  #unanswered = new Map();
  #requests = 0;
  #read = 0;
  #heardAt = 0;
  #retrying = false;

  // `page` has link(), take(message), opened() and lost().
  constructor(page) {
    this.page = page;
    addEventListener("collapse-courier", () => this.#open());
    if (window.collapseCourier) this.#open();
    // After any `beforeunload`, such as a download's, Bokeh no longer reports a lost connection.
    addEventListener("beforeunload", () => setInterval(() => this.order("heartbeat", null), HEARTBEAT_MS), { once: true });
    setInterval(() => {
      if (this.#unanswered.size && performance.now() - this.#heardAt > PATIENCE_MS) this.#lose(this.#courier);
    }, 1000);
  }

  get settled() {
    return !this.#queued.size && !this.#unanswered.size;
  }

  // An order replaces a waiting one with the same key.
  order(key, order) {
    this.#queued.delete(key);
    this.#queued.set(key, order);
    this.#send();
  }

  answered(request) {
    if (request !== this.#requests) return;
    this.#unanswered = new Map();
    this.#send();
  }

  #send() {
    if (!this.#courier || this.#unanswered.size || !this.#queued.size) return;
    [this.#unanswered, this.#queued, this.#heardAt] = [this.#queued, new Map(), performance.now()];
    const orders = [...this.#unanswered.values()].filter(Boolean);
    this.#courier.send({ request: ++this.#requests, orders, read: this.#read });
  }

  #open() {
    const courier = (this.#courier = window.collapseCourier);
    const resumed = this.#frame !== null;
    this.#read = 0;
    courier.onPacket((packet) => courier === this.#courier && this.#take(packet));
    courier.onLost(() => this.#lose(courier));
    this.page.opened();
    courier.send({ link: this.page.link(), resumed });
    this.#send();
  }

  #take(packet) {
    this.#heardAt = performance.now();
    for (const message of unpack(packet)) {
      if (message.kind === "end") this.#courier.send({ read: (this.#read = message.number) });
      else {
        try {
          this.page.take(message);
        } catch (error) {
          reportError(error); // and go on, or the packet would never be acknowledged
        }
      }
    }
  }

  #lose(courier) {
    if (!courier || courier !== this.#courier) return;
    this.#courier = null;
    [this.#queued, this.#unanswered] = [new Map([...this.#unanswered, ...this.#queued]), new Map()];
    this.page.lost();
    this.#reconnect();
  }

  // A new session, in a hidden frame: the page itself goes on playing.
  async #reconnect() {
    if (this.#retrying) return;
    this.#retrying = true;
    const pause = (ms) => new Promise((done) => setTimeout(done, ms));
    while (!this.#courier) {
      await pause(RETRY_MS * (0.5 + Math.random())); // so that a class does not return all at once
      const reply = await fetch("app/static/icon.svg", { cache: "no-store" }).catch(() => null);
      if (!reply?.ok) continue;
      this.#frame?.remove();
      this.#frame = Object.assign(document.createElement("iframe"), { hidden: true, src: `${location.pathname}?bokeh-reconnect` });
      document.body.append(this.#frame);
      for (let waited = 0; !this.#courier && waited < PATIENCE_MS; waited += 100) await pause(100);
    }
    this.#retrying = false;
  }
}
