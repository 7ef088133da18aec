// Small helpers for the document.
export const one = (selector, root = document) => root.querySelector(selector);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// Writing the same text again would still make the browser lay it out.
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function mark(element, data) {
  for (const [name, value] of Object.entries(data)) {
    if (element.dataset[name] !== String(value)) element.dataset[name] = value;
  }
}
