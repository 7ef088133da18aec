// The lab's own part of the document. `host` holds its element `el`, the `assets` of page/markup.py and the
// user's `plots`, whether it `isPage`, and the address of any `manual`. Under Panel it also holds its `model` and Bokeh's `session`,
// and without Python what is `stored`.

export function element(tag, properties, data = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  Object.assign(made.dataset, data);
  return made;
}

const [style, frame] = [element("style", { textContent: host.assets.css }), element("div", { className: "lab", innerHTML: host.assets.html })];
export function place(parent) {
  if (frame.parentNode !== parent) parent.replaceChildren(style, frame);
  parent.style.height ||= "100%";
}
place(host.el);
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

// Python has escaped it. An open answer in it stays so while nothing changes.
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
