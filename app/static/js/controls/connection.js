// Orders out and messages in. One request is on its way at a time, so a drag never queues stale values.
import { lifetime, onRemoval } from "../base/dom.js";
import { unpack } from "../base/packets.js";

const PATIENCE_MS = 8000;
const LOOK_MS = 1000;

export class Connection {
  #name = String(Math.random()); // one lab can be shown in several places
  #queued = new Map();
  #unanswered = new Map();
  #requests = 0;
  #read = null;
  #heardAt = 0;
  #closed = false;

  // `page` has link(), take(message), restart(), isWaiting() and showState(state).
  constructor(page) {
    this.page = page;
    host.model.on("msg:custom", ({ packet }) => lifetime.signal.aborted || this.#take(packet));
    host.session.on_event("connection_lost", () => this.giveUp());
    host.session.on_event("client_reconnected", () => lifetime.signal.aborted || this.#greet());
    const timer = setInterval(() => this.#look(), LOOK_MS);
    onRemoval(() => clearInterval(timer));
    this.#greet();
  }

  get settled() {
    return !this.#queued.size && !this.#unanswered.size;
  }

  get pending() {
    return new Map([...this.#unanswered, ...this.#queued]);
  }

  // An order replaces a waiting one with the same key.
  order(key, order) {
    this.#queued.delete(key);
    this.#queued.set(key, order);
    this.#send();
  }

  answered(requests) {
    if (requests[this.#name] !== this.#requests) return;
    this.#unanswered = new Map();
    this.#send();
  }

  giveUp() {
    this.#closed = true;
    this.page.showState("lost");
  }

  #greet() {
    [this.#queued, this.#unanswered] = [this.pending, new Map()];
    [this.#closed, this.#read, this.#heardAt] = [false, null, performance.now()];
    host.model.send_msg({ hello: true, link: this.page.link() });
  }

  #send() {
    if (this.#closed || this.#read === null || this.#unanswered.size || !this.#queued.size) return;
    [this.#unanswered, this.#queued, this.#heardAt] = [this.#queued, new Map(), performance.now()];
    const orders = [...this.#unanswered.values()].filter(Boolean);
    host.model.send_msg({ request: ++this.#requests, from: this.#name, orders, read: this.#read });
  }

  // Silence is only ever reported. It may be a slow link or a busy kernel, and then nothing must be given up.
  #look() {
    const silence = performance.now() - this.#heardAt;
    if (this.#closed) return;
    if (this.#read === null || this.#unanswered.size) {
      if (silence > PATIENCE_MS) this.page.showState("silent");
    } else if (silence > LOOK_MS && this.page.isWaiting()) this.order("heartbeat", null);
  }

  #take(packet) {
    const messages = unpack(packet);
    const { number, fresh } = messages.next().value;
    if (!fresh && this.#read === null) return; // meant for the lab's other place
    if (fresh) this.page.restart();
    [this.#read, this.#heardAt] = [number, performance.now()];
    this.page.showState("");
    if (number % 2 === 0) host.model.send_msg({ read: number }); // each message costs a full hall dearly
    for (const message of messages) {
      try {
        this.page.take(message);
      } catch (error) {
        reportError(error); // and go on with the others
      }
    }
    this.#send();
  }
}
