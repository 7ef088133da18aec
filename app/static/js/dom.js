// Small helpers for the document.
export const one = (selector, root = document) => root.querySelector(selector);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// Writing the same text again would still make the browser lay it out.
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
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
