// The panel that leads through the lessons. Only a step's new problem needs Python.
import { one, showHtml } from "../base/dom.js";
import { on } from "../base/messages.js";
import { order } from "../base/orders.js";
import { adopt, choose, follow, isForResults, setting } from "../base/state.js";
import { noteStep } from "./address.js";
import { keepBest } from "./best.js";
import { bindGallery } from "./gallery.js";
import { scrollToSpotlight, spotlight } from "./spotlight.js";

export function bindLessons({ player, onShown }) {
  const showBest = keepBest(onShown);
  const [list, back, next] = ["select", "#step-back", "#step-next"].map((selector) => one(selector, one("#lesson")));
  let [steps, place] = [[], 0];
  const begin = (name) => go(steps.findIndex(({ lesson }) => lesson === name));
  // The gallery is gone once a lesson is chosen, so the focus moves on to what the reader needs next.
  const openGallery = bindGallery((name) => (begin(name), next.focus({ preventScroll: true })));

  function go(to) {
    const lessonStep = steps[to];
    if (!lessonStep) return;
    const outdates = Object.entries(lessonStep.settings).some(([name, text]) => setting(name) !== text && isForResults(name));
    noteStep("lesson");
    order("OpenStep", { lesson: lessonStep.lesson, number: lessonStep.number }, outdates);
    adopt(lessonStep.settings);
    if (!outdates && setting("t") === "") player.playFrom(0);
  }

  // A step that hides the future does so for its own question only.
  function close() {
    const hasHiddenFuture = steps[place]?.settings.predict === "1";
    choose({ lesson: "", step: "1", ...(hasHiddenFuture && { predict: "0" }) });
  }

  function show() {
    const found = steps.findIndex((lessonStep) => lessonStep.lesson === setting("lesson") && String(lessonStep.number) === setting("step"));
    if (found < 0) return spotlight("");
    const lessonStep = steps[(place = found)];
    spotlight(lessonStep.plot);
    const count = steps.filter(({ lesson }) => lesson === lessonStep.lesson).length;
    showHtml(one("#lesson .prose"), `<p class="muted">Step ${lessonStep.number} of ${count}</p>${lessonStep.html}`);
    showBest();
    const focused = list.getRootNode().activeElement;
    [list.value, back.disabled, next.disabled] = [lessonStep.lesson, place === 0, place === steps.length - 1];
    if (focused?.disabled && (focused === back || focused === next)) (focused === back ? next : back).focus({ preventScroll: true });
    requestAnimationFrame(scrollToSpotlight);
  }

  on("Lessons", ({ titles, steps: all }) => {
    steps = all;
    list.replaceChildren(...Object.entries(titles).map(([name, title]) => new Option(title, name)));
    show();
  });
  follow(["lesson", "step"], show);
  one("#open-lessons").addEventListener("click", () => (setting("lesson") ? close() : openGallery()));
  list.addEventListener("change", () => begin(list.value));
  for (const [button, by] of [[back, -1], [next, 1], [one("#step-again"), 0]]) button.addEventListener("click", () => go(place + by));
}
