// Orders out and messages in. One request is on its way at a time, so a drag never queues stale values.
import { unpack } from "./packets.js";

const RETRY_MS = 1500;
const PATIENCE_MS = 10000;
const HEARTBEAT_MS = 3000;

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
    addEventListener("collapse-courier", ({ detail: { courier, type } }) => {
      if (type === "document_ready") this.#open(courier);
      else if (type === "connection_lost") this.#lose(courier);
      else if (courier === this.#courier) this.#takePackets();
    });
    if (window.collapseCourier) queueMicrotask(() => this.#open(window.collapseCourier)); // it was ready first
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
    this.#tell({ request: ++this.#requests, orders });
  }

  #tell(message) {
    this.#courier.request = JSON.stringify({ ...message, read: this.#read });
  }

  #open(courier) {
    [this.#courier, this.#read] = [courier, 0];
    this.page.opened();
    this.#tell({ link: this.page.link(), resumed: this.#frame !== null });
    this.#send();
  }

  #takePackets() {
    for (;;) {
      const packet = this.#courier[this.#read % 2 ? "even" : "odd"];
      const messages = packet && unpack(packet);
      if (messages?.next().value.number !== this.#read + 1) return;
      [this.#read, this.#heardAt] = [this.#read + 1, performance.now()];
      this.#tell({});
      for (const message of messages) {
        try {
          this.page.take(message);
        } catch (error) {
          reportError(error); // and go on with the others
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
