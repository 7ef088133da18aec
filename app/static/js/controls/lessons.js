// The panel that leads through the lessons. Only a step's new problem needs Python.
import { one, showHtml } from "../base/dom.js";
import { on, order } from "../base/messages.js";
import { adopt, choose, follow, isForResults, setting } from "../base/settings.js";
import { noteStep } from "./address.js";
import { keepBest } from "./best.js";
import { bindGallery } from "./gallery.js";

export function bindLessons({ player, onShown }) {
  const showBest = keepBest(onShown);
  const [list, back, next] = ["select", "#step-back", "#step-next"].map((selector) => one(selector, one("#lesson")));
  let [steps, place] = [[], 0];
  const begin = (name) => go(steps.findIndex(({ lesson }) => lesson === name));
  const openGallery = bindGallery(begin);

  function go(to) {
    const lessonStep = steps[to];
    if (!lessonStep) return;
    const changed = Object.entries(lessonStep.settings).filter(([name, text]) => setting(name) !== text);
    const outdates = changed.some(([name]) => isForResults(name));
    noteStep("lesson");
    for (const [name, text] of changed) adopt(name, text);
    if (!outdates) player.cue(Number(setting("t")), setting("t") === "");
    order("OpenStep", { lesson: lessonStep.lesson, number: lessonStep.number }, outdates);
  }

  function show() {
    const found = steps.findIndex((lessonStep) => lessonStep.lesson === setting("lesson") && String(lessonStep.number) === setting("step"));
    if (found < 0) return;
    const lessonStep = steps[(place = found)];
    const count = steps.filter(({ lesson }) => lesson === lessonStep.lesson).length;
    showHtml(one("#lesson .prose"), `<p class="muted">Step ${lessonStep.number} of ${count}</p>${lessonStep.html}`);
    showBest();
    [list.value, back.disabled, next.disabled] = [lessonStep.lesson, place === 0, place === steps.length - 1];
  }

  on("Lessons", ({ titles, steps: all }) => {
    steps = all;
    list.replaceChildren(...Object.entries(titles).map(([name, title]) => new Option(title, name)));
    show();
  });
  follow(["lesson", "step"], show);
  one("#open-lessons").addEventListener("click", () => (setting("lesson") ? (choose("lesson", ""), choose("step", "1")) : openGallery()));
  list.addEventListener("change", () => begin(list.value));
  for (const [button, by] of [[back, -1], [next, 1], [one("#step-again"), 0]]) button.addEventListener("click", () => go(place + by));
}
