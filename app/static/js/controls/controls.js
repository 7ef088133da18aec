// The labelled inputs of templates/parts.html.
import { all, element, one, say } from "../base/dom.js";
import { on } from "../base/messages.js";
import { adopt, choose, follow, setting } from "../base/state.js";
import { remedyButton } from "../views/warnings.js";
import { ARRANGING, isOutOfUse } from "./in_use.js";

const MOST_DIGITS = 6;
const ARROWS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
const [controls, states] = [[], new Map()];

class Control {
  #written = ""; // what the box held when it last agreed with the state
  #isRefused = false;
  #dragging = false;
  #hidden;
  #options = "";
  #stops = null;

  constructor(row) {
    [this.row, this.name, this.#hidden] = [row, row.dataset.control, row.hidden];
    [this.input, this.range, this.error] = [".input", "[type=range]", ".error"].map((part) => one(part, row));
    if (!this.input) return;
    const { input, range, name } = this;
    input.addEventListener("change", () => this.#enter());
    // A browser reports no change if the text is the same, but the visitor may be asking for another try.
    input.addEventListener("keydown", ({ key }) => key === "Enter" && input.type === "text" && !this.#isEdited && this.#enter());
    input.addEventListener("focus", () => input.value.startsWith("≈") && (this.#write(setting(name)), input.select()));
    input.addEventListener("blur", () => this.showValue());
    range?.addEventListener("input", () => (this.#stops ? this.#stopNear(Number(range.value)) : choose({ [name]: range.value })));
    range?.addEventListener("keydown", (event) => {
      const direction = ARROWS[event.key];
      if (!this.#stops || !direction) return;
      const ahead = this.#stops.filter((stop) => direction * (stop - setting(name)) > 0);
      if (ahead.length) this.#stopNear(ahead.at(direction > 0 ? 0 : -1));
      event.preventDefault();
    });
    range?.addEventListener("pointerdown", () => (this.#dragging = true));
    for (const end of ["pointerup", "pointercancel"]) range?.addEventListener(end, () => (this.#dragging = false));
    follow([name], () => this.showValue());
    if (range) new ResizeObserver(() => this.showValue()).observe(input);
  }

  get #hasFocus() {
    return this.input.getRootNode().activeElement === this.input;
  }

  get #isEdited() {
    return this.input.type === "text" && this.#hasFocus && this.input.value !== this.#written;
  }

  #write(text) {
    this.input.value = this.#written = text;
  }

  #enter() {
    const { input } = this;
    this.#written = input.value;
    choose({ [this.name]: input.type === "checkbox" ? String(Number(input.checked)) : input.value });
  }

  #stopNear(value) {
    const stop = this.#stops.reduce((best, each) => (Math.abs(each - value) < Math.abs(best - value) ? each : best));
    this.range.value = stop;
    if (stop !== Number(setting(this.name))) choose({ [this.name]: String(stop) });
  }

  showValue() {
    const { input, range } = this;
    const text = setting(this.name);
    if (range && !this.#dragging) range.value = text;
    // What the visitor is typing stays, and so does what was refused, so that it can be mended.
    if (this.#isEdited || this.#isRefused) return;
    if (input.type === "checkbox") input.checked = text === "1";
    else if (text || input.type === "text" || this.#options) this.#write(text);
    if (input.type !== "text" || this.#hasFocus || text.length < 8 || !Number.isFinite(Number(text))) return;
    // Rounded openly, rather than cut off; all the digits return with the focus.
    input.title = text;
    for (let digits = MOST_DIGITS; digits > 1 && (digits === MOST_DIGITS || input.scrollWidth > input.clientWidth); digits--) {
      const rounded = Number(Number(text).toPrecision(digits));
      this.#write(rounded === Number(text) ? text : `≈${rounded}`);
    }
  }

  arrange() {
    this.row.hidden = this.#hidden || isOutOfUse(this.name);
  }

  // Each makes the refused change together with whatever else it needs.
  #showRemedies(remedies) {
    one(".remedies", this.row)?.remove();
    if (!remedies.length) return;
    this.error.after(element("span", { className: "remedies" }));
    this.error.nextElementSibling.append(...remedies.map(remedyButton));
  }

  showState(controlState) {
    const [{ input, range }, { error, hidden, disabled, placeholder, span, options, stops, needs_solver: needsSolver, remedies }] = [this, controlState];
    [this.#hidden, this.#stops] = [hidden, stops];
    this.row.toggleAttribute("data-needs-solver", Boolean(needsSolver));
    this.arrange();
    if (this.error) say(this.error, error);
    this.#showRemedies(remedies ?? []);
    if (!input) return;
    this.#isRefused = input.type === "text" && Boolean(error);
    input.ariaInvalid = String(Boolean(error));
    for (const part of [input, range]) if (part) part.disabled = disabled || Boolean(needsSolver);
    if (placeholder) input.placeholder = placeholder;
    if (span && range) [range.min, range.max, range.step] = span;
    if (options && this.#options !== JSON.stringify(options)) {
      this.#options = JSON.stringify(options);
      input.replaceChildren(...Object.entries(options).map(([value, label]) => new Option(label, value)));
    }
  }
}

export function bindControls() {
  controls.push(...all("[data-control]").map((row) => new Control(row)));
  for (const button of all("[data-chooses]")) {
    button.addEventListener("click", () => {
      choose({ [button.dataset.chooses]: button.value });
      // Its card has made way for another.
      all(`[data-chooses="${button.dataset.chooses}"]`).find((other) => other !== button).focus({ preventScroll: true });
    });
  }
  follow(ARRANGING, () => controls.forEach((control) => control.arrange()));
  on("ControlState", (controlState) => states.set(controlState.name, { controlState, isNew: true }));
}

// Takes Python's word on every control, as one change of the state.
export function showControlStates() {
  const due = [...states].filter(([name, { controlState, isNew }]) => isNew || controlState.text !== setting(name));
  if (!due.length) return;
  const affected = controls.filter((control) => due.some(([name]) => name === control.name));
  for (const [, state] of due) state.isNew = false;
  for (const control of affected) control.showState(states.get(control.name).controlState);
  adopt(Object.fromEntries(due.map(([name, { controlState }]) => [name, controlState.text])));
  for (const control of affected) if (control.input) control.showValue();
}
