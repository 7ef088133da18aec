// Connects the plain HTML of page.html, and the address bar, to the server.
const all = (selector) => [...document.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);

function keepAddress(model) {
  let timer = null;
  const write = () => {
    timer = null;
    if (model.link) history.replaceState(null, "", location.pathname + model.link);
  };
  model.on("link", () => (timer ??= setTimeout(write, 300))); // browsers limit how often it may change
  const button = one("#copy");
  button.addEventListener("click", async () => {
    write();
    try {
      await navigator.clipboard.writeText(location.href);
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = "Copy link"), 1500);
    } catch {
      prompt("Copy this link:", location.href); // the clipboard is closed to plain http
    }
  });
}

function keepLook(model) {
  const show = () => {
    Object.assign(document.documentElement.dataset, model.look);
    for (const tab of all("[data-opens]")) tab.ariaCurrent = tab.dataset.opens === model.look.tab ? "page" : null;
    for (const toggle of all("[data-toggles]")) toggle.ariaPressed = String(model.look[toggle.dataset.toggles]);
  };
  for (const tab of all("[data-opens]")) tab.addEventListener("click", () => model.send_msg({ tab: tab.dataset.opens }));
  for (const toggle of all("[data-toggles]")) {
    toggle.addEventListener("click", () => model.send_msg({ toggle: toggle.dataset.toggles }));
  }
  model.on("look", show);
  show();
}

function keepNotice(model) {
  const show = () => {
    one("#notice p").textContent = model.notice;
    one("#notice").hidden = !model.notice;
  };
  one("#notice button").addEventListener("click", () => (model.notice = ""));
  model.on("notice", show);
  show();
}

function download({ name, content }) {
  const anchor = Object.assign(document.createElement("a"), { download: name });
  anchor.href = URL.createObjectURL(new Blob([content]));
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
}

// At every paint Bokeh rewrites style sheets, with the same text or to move the empty element behind a
// line, and asks them whether they override each colour, which ours never do. That halves the frame rate.
function spareNeedlessStyling() {
  const sheets = Bokeh.require("core/dom").InlineStyleSheet.prototype, rewrite = sheets._update;
  sheets._update = function (css) {
    if (this.el.textContent !== css) rewrite.call(this, css);
  };
  const { GlyphRendererView } = Bokeh.require("models/renderers/glyph_renderer");
  const { BoxAnnotationView } = Bokeh.require("models/annotations/box_annotation");
  for (const view of [GlyphRendererView, BoxAnnotationView]) view.prototype.update_position = () => {};
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => "";
}

// New data for a line makes Bokeh rebuild its legend, blank until the next paint: in playback, a flicker.
function steadyLegends() {
  const legends = Bokeh.require("models/annotations/legend").LegendView.prototype;
  const { render, _render_items } = legends, built = new WeakMap();
  legends.render = function () {
    built.delete(this);
    render.call(this);
  };
  legends._render_items = function () {
    const wanted = JSON.stringify(this.labels.map(({ item, label }) => [item.id, item.visible, label]));
    if (built.get(this) !== wanted) _render_items.call(this);
    built.set(this, wanted);
  };
}

export function render({ model, view }) {
  try {
    spareNeedlessStyling();
    steadyLegends();
  } catch {} // a later Bokeh may be built otherwise, and the page then works without these
  for (const part of all("details[data-holds]")) {
    part.addEventListener("toggle", () => model.send_msg({ fill: part.dataset.holds }), { once: true });
  }
  keepAddress(model);
  keepLook(model);
  keepNotice(model);
  model.on("msg:custom", download);

  const page = view.model.document;
  page.on_event("connection_lost", () => (one("#lost").hidden = false));
  one("#lost button").addEventListener("click", () => location.reload());
  const begin = () => {
    one("#loading").remove();
    model.send_msg({ link: location.search + location.hash });
  };
  if (page.is_idle) begin();
  else page.idle.connect(function once() { page.idle.disconnect(once); begin(); });
}
