// The labelled inputs of templates/parts.html.
import { all, one, say } from "../base/dom.js";
import { adopt, choose, follow, setting } from "../base/settings.js";

const controls = new Map();

class Control {
  #typing = false;
  #dragging = false;
  #options = "";

  constructor(row) {
    [this.row, this.name] = [row, row.dataset.control];
    [this.input, this.range, this.error] = [".input", "[type=range]", ".error"].map((part) => one(part, row));
    if (!this.input) return;
    const { input, range, name } = this;
    input.addEventListener("input", () => (this.#typing = input.type === "text"));
    input.addEventListener("change", () => {
      this.#typing = false;
      choose(name, input.type === "checkbox" ? String(Number(input.checked)) : input.value);
    });
    input.addEventListener("focus", () => input.value.startsWith("≈") && ((input.value = setting(name)), input.select()));
    input.addEventListener("blur", () => this.showValue());
    range?.addEventListener("input", () => choose(name, range.value));
    range?.addEventListener("pointerdown", () => (this.#dragging = true));
    for (const end of ["pointerup", "pointercancel"]) range?.addEventListener(end, () => (this.#dragging = false));
    follow([name], () => this.showValue());
  }

  showValue() {
    const { input, range } = this;
    const text = setting(this.name);
    if (range && !this.#dragging) range.value = text;
    if (input.type === "checkbox") input.checked = text === "1";
    else if (!this.#typing && (text || input.type === "text" || this.#options)) input.value = text;
    if (!range || input.getRootNode().activeElement === input || text.length < 8 || !Number.isFinite(Number(text))) return;
    // Rounded openly, rather than cut off; all the digits return with the focus.
    input.title = text;
    for (let digits = 6; digits > 1 && input.scrollWidth > input.clientWidth; digits--) {
      input.value = `≈${Number(Number(text).toPrecision(digits))}`;
    }
  }

  showState({ error = "", hidden = false, disabled = false, placeholder, span, options }) {
    const { input, range } = this;
    this.row.hidden = hidden;
    if (this.error) say(this.error, error);
    if (!input) return;
    input.ariaInvalid = String(Boolean(error));
    for (const part of [input, range]) if (part) part.disabled = disabled;
    if (placeholder) input.placeholder = placeholder;
    if (span && range) [range.min, range.max, range.step] = span;
    if (options && this.#options !== JSON.stringify(options)) {
      this.#options = JSON.stringify(options);
      input.replaceChildren(...Object.entries(options).map(([value, label]) => new Option(label, value)));
    }
  }
}

export function bindControls() {
  for (const row of all("[data-control]")) {
    controls.set(row.dataset.control, [...(controls.get(row.dataset.control) ?? []), new Control(row)]);
  }
}

// What the server says of a control. After an error, what was typed stays, to be mended.
export function showControl(name, state) {
  const own = controls.get(name) ?? [];
  for (const control of own) control.showState(state);
  if (state.text === undefined || (state.error && own[0]?.input?.type === "text")) return;
  adopt(name, state.text);
  for (const control of own) if (control.input) control.showValue();
}
