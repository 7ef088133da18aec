// The address bar and its history, for a lab that is the whole page. Panel's Location would make a step of every
// value in a drag, and does not follow Back.
import { listen, root } from "../base/dom.js";
import { on } from "../base/messages.js";
import { isPending, order } from "../base/orders.js";
import { adopt, follow, isForResults, setting } from "../base/state.js";

const WRITE_MS = 250; // browsers limit how often the address may change
const RETRY_MS = 1500;
const KEPT = "collapse-lab-orders";
const ALWAYS_STEPS = ["preset", "tab", "lesson", "action"];
const VIEW = Object.entries(host.assets.view).map(([name, usual]) => [name, name.replaceAll("_", "-"), usual]);
let problemLink = null;
let [timer, stepBegun, lastCause, returning] = [null, false, null, false];

on("ProblemLink", (link) => (problemLink = link));

// The problem as Python has written it, and the view as it is here.
export function currentLink() {
  if (!problemLink || isPending("OpenLink")) return location.search + location.hash;
  const view = new URLSearchParams(VIEW.filter(([name, , usual]) => setting(name) !== usual).map(([name, key]) => [key, setting(name)]));
  return `?${[problemLink.query, String(view)].filter(Boolean).join("&")}${problemLink.fragment && `#${problemLink.fragment}`}`;
}

function scheduleWrite() {
  timer ??= setTimeout(write, WRITE_MS);
}

function write() {
  timer = clearTimeout(timer) ?? null;
  // What is chosen while a link is being opened has to be written once Python has answered.
  if (isPending("OpenLink")) return scheduleWrite();
  if (currentLink() === location.search + location.hash) return;
  // A frame shares its history with the page around it, whose Back button is not ours to take.
  const isStep = stepBegun && window === top;
  // A single file may be shown where there is no address to change, as in a mail's preview.
  if (/^(https?|file):$/.test(location.protocol)) history[isStep ? "pushState" : "replaceState"](null, "", location.pathname + currentLink());
  stepBegun = false;
}

// What one control does in a row is one step.
export function noteStep(cause) {
  if (!host.isPage || (cause === lastCause && !ALWAYS_STEPS.includes(cause))) return;
  if (timer) write();
  [stepBegun, lastCause] = [true, cause];
}

function goBack() {
  const query = new URLSearchParams(location.search);
  const view = Object.fromEntries(VIEW.map(([name, key, usual]) => [name, query.get(key) ?? usual]));
  const isOtherStudy = Object.keys(view).some((name) => view[name] !== setting(name) && isForResults(name));
  const isSameProblem = location.search.startsWith(`?${problemLink?.query}`) && location.hash.slice(1) === problemLink.fragment;
  [timer, stepBegun, lastCause] = [clearTimeout(timer) ?? null, false, null];
  order("OpenLink", { link: location.search + location.hash }, !isSameProblem || isOtherStudy);
  adopt(view);
}

export function bindAddress() {
  on("ProblemLink", scheduleWrite);
  follow(Object.keys(host.assets.view), scheduleWrite);
  listen(root, "pointerdown", () => (lastCause = null));
  listen(window, "popstate", goBack);
  order("OpenLink", { link: location.search + location.hash }, true);
  try {
    for (const { type, ...fields } of JSON.parse(sessionStorage.getItem(KEPT)) ?? []) order(type, fields, true);
    sessionStorage.removeItem(KEPT);
  } catch {
    // a frame may be denied storage
  }
}

export async function serverAnswers() {
  const reply = await fetch("static/js/bokeh.min.js", { method: "HEAD", cache: "no-store", redirect: "manual" }).catch(() => null);
  return reply !== null && reply.status < 500;
}

// The address holds the state, so a reload restores it. Unlike resuming the old session, that also works after a
// restart of the server, and leads through a new log-in.
export function reloadWith(orders) {
  history.replaceState(null, "", location.pathname + currentLink());
  try {
    sessionStorage.setItem(KEPT, JSON.stringify(orders.filter(({ type }) => ["Set", "SetTime", "OpenStep"].includes(type))));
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
