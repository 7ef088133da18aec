// The lab's own part of the document. `host` holds its element `el`, the `assets` of page/markup.py and the
// user's `plots`; in a live lab also Panel's `model`, Bokeh's `session`, and whether it `isPage`.

const frame = Object.assign(document.createElement("div"), { className: "lab", innerHTML: host.assets.html });
host.el.replaceChildren(Object.assign(document.createElement("style"), { textContent: host.assets.css }), frame);
host.el.style.height = host.el.style.height || "100%";
export const root = frame.firstElementChild;
export const one = (selector, within = root) => within.querySelector(selector);
export const all = (selector, within = root) => [...within.querySelectorAll(selector)];

// It is aborted when the lab is removed, and with it all that the lab has started outside its own element.
export const lifetime = new AbortController();
export const onRemoval = (act) => lifetime.signal.addEventListener("abort", act);
export const listen = (target, type, react) => target.addEventListener(type, react, { signal: lifetime.signal });
export const prefersStillness = () => matchMedia("(prefers-reduced-motion)").matches;

// Writing the same text again would still make the browser lay it out.
export function say(element, text) {
  if (element.textContent === text) return;
  // A new node would also make it work out the styles again.
  if (text && element.childNodes.length === 1 && element.firstChild.data) element.firstChild.data = text;
  else element.textContent = text;
}

// The server has escaped it. A button in it keeps the focus while nothing changes.
const written = new WeakMap();
export function showHtml(element, html) {
  if (written.get(element) !== html) element.innerHTML = html;
  written.set(element, html);
}

export function mark(element, data) {
  for (const [name, value] of Object.entries(data)) {
    if (element.dataset[name] !== String(value)) element.dataset[name] = value;
  }
}
