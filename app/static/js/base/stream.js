// Orders out and packets in, over a connection that may lose, repeat or reorder both. visit/stream.py is the other end.
// One request is on its way at a time, so a drag never queues stale values.
import { onRemoval } from "./dom.js";
import { deliver, unpack } from "./messages.js";

const [LOOK_MS, PING_MS, PATIENCE_MS] = [250, 1000, 8000];
const [GAP_MS, LONGEST_POLL_MS] = [60, 250];
// Each report costs the server more than a packet does, so what was read is told this late, or with the next order.
const [RECEIPT_MS, RECEIPT_BYTES] = [600, 500_000];
const REPLACEABLE = ["Set", "SetTime", "OpenLink", "AskInstant", "Resample"];

export class Stream {
  #place = String(Math.random()); // one lab can be shown in several
  #queued = [];
  #asked = [];
  #request = 0;
  #early = new Map();
  #read = 0;
  #latest = 0;
  #asksAgain = false;
  #heardAt = performance.now();
  #spokeAt = 0;
  #orderedAt = performance.now();
  #timer;
  #receipt = null;
  #unreported = 0; // bytes
  #isLost = false;
  #unpacking = Promise.resolve(); // one packet after another

  // `page` has send(text), isWaiting() and showTrouble(trouble).
  constructor(page) {
    this.page = page;
    const timer = setInterval(() => this.#look(), LOOK_MS);
    onRemoval(() => [timer, this.#timer, this.#receipt].forEach(clearTimeout));
  }

  // Those that Python has not obeyed yet, each with whether it outdates the results.
  get pending() {
    return [...this.#asked, ...this.#queued];
  }

  // A new value replaces the one before it, unless another order lies between them and may depend on that one.
  order(order, outdates) {
    const last = this.#queued.at(-1)?.order;
    const replaces = REPLACEABLE.includes(order.type) && last?.type === order.type && last.name === order.name;
    const replaced = replaces ? this.#queued.pop() : null;
    this.#queued.push({ order, outdates: outdates || Boolean(replaced?.outdates) });
    if (!this.#asked.length) this.#report();
  }

  giveUp() {
    this.#isLost = true;
    this.page.showTrouble("lost");
  }

  resume() {
    this.#isLost = false;
    this.#report({ isPing: true });
  }

  #report({ isPing = false, withOrders = false } = {}) {
    if (this.#isLost) return;
    if (!this.#asked.length && this.#queued.length) {
      [this.#asked, this.#queued, withOrders] = [this.#queued, [], ++this.#request];
      this.#heardAt = this.#orderedAt = performance.now();
    }
    const missing = [];
    for (let number = this.#read + 1; isPing && number <= this.#latest; number++) if (!this.#early.has(number)) missing.push(number);
    const [request, orders] = [this.#asked.length && this.#request, withOrders ? this.#asked.map(({ order }) => order) : []];
    [this.#spokeAt, this.#receipt, this.#unreported] = [performance.now(), clearTimeout(this.#receipt) ?? null, 0];
    this.page.send(JSON.stringify({ type: "Report", place: this.#place, read: this.#read, missing, request, orders, is_ping: isPing }));
  }

  // Silence is only ever reported. It may be a slow link or a busy kernel, and then nothing must be given up.
  #look() {
    const now = performance.now();
    const isWaiting = !this.#read || this.#asked.length || this.#latest > this.#read || this.#asksAgain || this.page.isWaiting();
    if (!isWaiting || this.#isLost) this.#heardAt = now;
    if (now - this.#heardAt > PATIENCE_MS) this.page.showTrouble("silent");
    if (now - Math.max(this.#heardAt, this.#spokeAt) > Math.max(PING_MS, (now - this.#heardAt) / 4)) this.#report({ isPing: true });
  }

  take(packet) {
    this.#unpacking = this.#unpacking.then(async () => this.#take(await unpack(packet), packet.byteLength)).catch(reportError);
  }

  #take([header, ...messages], bytes) {
    if (header.place !== this.#place) return;
    this.#heardAt = performance.now();
    this.page.showTrouble("");
    const before = (this.#read = Math.max(this.#read, header.first - 1));
    if (header.sent >= this.#latest) [this.#latest, this.#asksAgain] = [header.sent, header.ask_again];
    if (!header.is_probe && header.sent > this.#read) this.#early.set(header.sent, [header.obeyed, messages]);
    while (this.#early.has(this.#read + 1)) {
      const [obeyed, content] = this.#early.get(++this.#read);
      this.#early.delete(this.#read);
      if (obeyed === this.#request) this.#asked = [];
      deliver(content);
    }
    const withOrders = header.is_probe && header.lacks === this.#request && this.#asked.length > 0;
    // A probe that was not asked for means that a report was lost.
    const isUrgent = (this.#unreported += bytes) > RECEIPT_BYTES || this.#asksAgain || (this.#queued.length && !this.#asked.length);
    if ((this.#read > before && isUrgent) || withOrders || (header.is_probe && header.awaits_report)) this.#report({ withOrders });
    else if (this.#read > before) this.#receipt ??= setTimeout(() => this.#report(), RECEIPT_MS);
    clearTimeout(this.#timer);
    const wait = this.#latest > this.#read ? GAP_MS : Math.min((this.#heardAt - this.#orderedAt) / 30, LONGEST_POLL_MS);
    if (this.#latest > this.#read || this.#asksAgain) this.#timer = setTimeout(() => this.#report({ isPing: true }), wait);
  }
}
