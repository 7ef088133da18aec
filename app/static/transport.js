// Play, step, restart, speed and the time slider. Its state comes with each frame.
const icon = (path) => `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${path}"/></svg>`;
const ICONS = {
  Play: icon("M4 2l10 6-10 6z"),
  Pause: icon("M3 2h4v12H3zM9 2h4v12H9z"),
  Restart: icon("M8 2V0L4 3l4 3V4a4.5 4.5 0 1 1-4.5 4.5h-2A6.5 6.5 0 1 0 8 2z"),
  "Step back": icon("M3 3h2v10H3zM13 3v10L6 8z"),
  "Step forward": icon("M11 3h2v10h-2zM3 3v10l7-5z"),
};

export function render({ model, el }) {
  el.className = "bar";
  el.innerHTML = `<button class="primary"></button><button></button><button></button><button></button>
    <input type="range" min="0" max="1000" title="Drag to any time; the solver catches up.">
    <span class="clock"></span>
    <button class="further" title="Carry on from here to twice the end time." hidden>Continue</button>
    <select aria-label="Speed" title="How fast the run is played."></select>`;
  const [toggle, restart, back, forward, slider, clock, further, speed] = el.children;
  const name = (button, text) => {
    if (button.title !== text) [button.innerHTML, button.title, button.ariaLabel] = [ICONS[text], text, text];
  };
  const send = (action, value = 0) => model.send_msg({ action, value });
  const actions = [[toggle, "Pause", "toggle"], [restart, "Restart", "restart"],
    [back, "Step back", "step", -1], [forward, "Step forward", "step", 1]];
  for (const [button, text, action, value] of actions) {
    name(button, text);
    button.addEventListener("click", () => send(action, value));
  }
  further.addEventListener("click", () => send("continue"));
  speed.replaceChildren(...model.speeds.map((value) => new Option(`${value}×`, value, value === 1, value === 1)));
  speed.addEventListener("change", () => send("speed", Number(speed.value)));

  let state, touchedAt = 0, dragging = false;
  slider.ariaLabel = model.label;
  slider.addEventListener("pointerdown", () => (dragging = true));
  for (const end of ["pointerup", "pointercancel"]) slider.addEventListener(end, () => (dragging = false));
  slider.addEventListener("input", () => {
    touchedAt = performance.now();
    if (state) send("seek", state.start + (slider.value / 1000) * (state.end - state.start));
  });

  const show = () => {
    const latest = window.collapseReadouts?.[model.readout];
    if (!latest || latest === state) return;
    if (latest.speed !== state?.speed) speed.value = latest.speed;
    state = latest;
    const fraction = (value) => (value - state.start) / (state.end - state.start || 1);
    // Frames that were already on their way must not pull the thumb back.
    if (!dragging && (state.playing || performance.now() - touchedAt > 300)) slider.value = 1000 * fraction(state.position);
    slider.style.setProperty("--filled", `${100 * fraction(state.computed)}%`);
    clock.textContent = slider.ariaValueText = state.text;
    if (further.hidden === Boolean(state.can_continue)) further.hidden = !state.can_continue;
    name(toggle, state.playing ? "Pause" : "Play");
  };
  window.addEventListener("collapse-frame", show);
  model.on("remove", () => window.removeEventListener("collapse-frame", show));
  show();
}
