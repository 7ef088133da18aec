// The address bar and its history, for a lab that is the whole page. Panel's Location would make a step of every
// value in a drag, and does not follow Back.
import { listen, root } from "../base/dom.js";

const WRITE_MS = 250; // browsers limit how often the address may change
const RETRY_MS = 1500;
const KEPT = "collapse-lab-orders";
const ALWAYS_STEPS = ["preset", "tab", "lesson", "action"];
let link = location.search + location.hash;
let [timer, stepBegun, lastCause, returning] = [null, false, null, false];

export const currentLink = () => link;

function write() {
  timer = clearTimeout(timer) ?? null;
  if (link === location.search + location.hash) return;
  history[stepBegun ? "pushState" : "replaceState"](null, "", location.pathname + link);
  stepBegun = false;
}

export function showLink(text) {
  link = text;
  if (host.isPage) timer ??= setTimeout(write, WRITE_MS);
}

// What one control does in a row is one step.
export function noteStep(cause) {
  if (!host.isPage || cause === "t" || (cause === lastCause && !ALWAYS_STEPS.includes(cause))) return;
  if (timer) write();
  [stepBegun, lastCause] = [true, cause];
}

export function bindAddress(order) {
  listen(root, "pointerdown", () => (lastCause = null));
  listen(window, "popstate", () => {
    [link, timer, stepBegun, lastCause] = [location.search + location.hash, clearTimeout(timer) ?? null, false, null];
    order("link", { action: "link", link });
  });
  try {
    for (const kept of JSON.parse(sessionStorage.getItem(KEPT)) ?? []) order(kept.set, kept);
    sessionStorage.removeItem(KEPT);
  } catch {
    // a frame may be denied storage
  }
}

export async function serverAnswers() {
  const reply = await fetch(`${location.pathname}/static/icon.svg`, { cache: "no-store", redirect: "manual" }).catch(() => null);
  return reply !== null && reply.status < 500;
}

// The address holds the state, so a reload restores it. Unlike resuming the old session, that also works after a
// restart of the server, and leads through a new log-in.
export function reloadWith(orders) {
  const [address, t] = [new URL(location.pathname + link, location.href), orders.get("t")?.text];
  if (t !== undefined) address.searchParams.set("t", t);
  history.replaceState(null, "", address);
  try {
    sessionStorage.setItem(KEPT, JSON.stringify([...orders.values()].filter((order) => order?.set)));
  } catch {
    // only what was chosen since the connection broke is lost
  }
  location.reload();
}

export async function whenServerIsBack(act) {
  if (returning) return;
  returning = true;
  do await new Promise((done) => setTimeout(done, RETRY_MS * (0.5 + Math.random()))); // not a whole class at once
  while (!(await serverAnswers()));
  act();
}
