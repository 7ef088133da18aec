// A labelled input. One change is on its way at a time, so dragging never queues stale values.
const INPUTS = {
  slider: `<input id="input" type="text" inputmode="decimal"><input type="range">`,
  entry: `<input id="input" type="text">`,
  wide: `<input id="input" type="text" spellcheck="false" autocapitalize="off">`,
  select: `<select id="input"></select>`,
  switch: `<input id="input" type="checkbox" role="switch">`,
};

export function render({ model, el }) {
  el.className = `row ${model.kind}`;
  el.innerHTML = `<label for="input"></label><span class="help" tabindex="0" role="note">?</span>
    ${INPUTS[model.kind]}<p id="error" class="error" role="alert"></p>`;
  const [input, range, help, error] = ["#input", "[type=range]", ".help", "#error"].map((s) => el.querySelector(s));
  el.querySelector("label").textContent = model.label;
  help.dataset.help = help.ariaLabel = model.help_text;
  input.autocomplete = "off";
  input.setAttribute("aria-describedby", "error");

  let awaited = false, queued = null, dragging = false, typing = false, outdated = false;
  const send = (text) => {
    if (awaited) queued = text;
    else model.send_msg(text);
    awaited = true;
  };
  const show = () => {
    error.textContent = model.error;
    input.ariaInvalid = String(Boolean(model.error));
    input.disabled = !model.enabled;
    input.placeholder = model.placeholder;
    if (range) range.disabled = !model.enabled;
    outdated = awaited || dragging || typing;
    if (outdated || (model.error && input.type === "text")) return; // what was typed stays, to be mended
    if (model.kind === "select") input.replaceChildren(...model.options.map(([value, text]) => new Option(text, value)));
    if (model.kind === "switch") input.checked = model.text === "1";
    else input.value = input.title = model.text;
    if (range) {
      [range.min, range.max, range.step] = model.span;
      range.value = model.text;
    }
  };

  model.on("msg:custom", () => {
    const next = queued;
    [awaited, queued] = [false, null];
    if (next !== null) send(next);
    else if (outdated) show();
  });
  input.addEventListener("input", () => (typing = input.type === "text"));
  input.addEventListener("blur", () => (typing = false));
  input.addEventListener("change", () => {
    typing = false;
    send(model.kind === "switch" ? String(Number(input.checked)) : input.value);
  });
  if (range) {
    range.ariaLabel = `${model.label} slider`;
    range.addEventListener("input", () => send((input.value = range.value)));
    range.addEventListener("pointerdown", () => (dragging = true));
    for (const end of ["pointerup", "pointercancel"]) range.addEventListener(end, () => (dragging = false));
  }
  for (const name of ["text", "error", "span", "options", "enabled", "placeholder"]) model.on(name, show);
  show();
}
