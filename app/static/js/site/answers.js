// A site's answers, each fetched or unpacked when it is wanted.
import { answerTo, bytesOf, deliver, on, unpack } from "../base/messages.js";

on("Failure", ({ warnings }, answer) => (answer.failure = warnings));

function whyUnfetched() {
  if (location.protocol === "file:") return "A browser reads this site's files only through a web server. In its folder, run: python -m http.server";
  // A sandboxed frame belongs to no origin, so the browser keeps even the site's own files from it.
  if (origin === "null") return "This frame may not read the site's files. Add allow-same-origin to the frame's sandbox attribute.";
  return null;
}

function unfetched() {
  const sentence = whyUnfetched() ?? "A stored answer could not be fetched. Check the connection.";
  const remedies = whyUnfetched() ? [] : [{ label: "Try again", name: "retry", text: "" }]; // any order retries
  return { type: "Failure", warnings: [{ kind: "stopped", sentence, is_quiet: false, remedies }] };
}

export class Answers {
  #keys = new Map(); // by key: what aborts its fetch, and whether it is here

  // `stored` has the `folder` or the `files`. `arrived` hears of each answer.
  constructor(stored, arrived) {
    Object.assign(this, { stored, arrived });
  }

  has(key) {
    return Boolean(this.#keys.get(key)?.isHere);
  }

  failureOf(key) {
    return (this.has(key) && answerTo(key).failure) || [];
  }

  // So that a lost connection is not final.
  retry() {
    for (const [key, { isLost }] of this.#keys) if (isLost) this.#keys.delete(key);
  }

  // `first` gets the link to itself, and the `others` follow.
  want(first, others) {
    for (const [key, { controller }] of this.#keys) if (key !== first && !others.includes(key)) (controller.abort(), this.#keys.delete(key));
    for (const key of this.has(first) ? others : [first]) if (key && !this.#keys.has(key)) this.#load(key);
  }

  async #bytes(key, signal) {
    if (this.stored.files) return bytesOf(this.stored.files[key]);
    const reply = await fetch(`${this.stored.folder}/${key}.bin`, { signal });
    if (!reply.ok) throw new Error(reply.statusText);
    return reply.arrayBuffer();
  }

  async #load(key) {
    const own = this.#keys.set(key, { controller: new AbortController() }).get(key);
    const messages = await this.#bytes(key, own.controller.signal).then(unpack).catch(() => null);
    if (own.controller.signal.aborted) return;
    Object.assign(own, { isHere: true, isLost: !messages });
    deliver([{ type: "AnswerPart", key, is_first: true }, ...(messages ?? [unfetched()])]);
    this.arrived();
  }
}
