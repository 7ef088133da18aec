// The panel that leads through the lessons. Only a step's new problem needs Python.
import { one, showHtml } from "../base/dom.js";
import { on, order } from "../base/messages.js";
import { adopt, choose, follow, isForResults, setting } from "../base/settings.js";
import { noteStep } from "./address.js";
import { notify } from "./shell.js";

export function bindLessons(player) {
  const [list, back, next] = ["select", "#step-back", "#step-next"].map((selector) => one(selector, one("#lesson")));
  let [steps, complaints, place, opens] = [[], [], 0, false];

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
    [list.value, back.disabled, next.disabled] = [lessonStep.lesson, place === 0, place === steps.length - 1];
  }

  function open() {
    opens = !steps.length; // as soon as they are here
    go(place);
    if (complaints.length) notify(complaints.join(" "));
  }

  on("Lessons", ({ titles, steps: all, complaints: said }) => {
    [steps, complaints] = [all, said];
    list.replaceChildren(...Object.entries(titles).map(([name, title]) => new Option(title, name)));
    (opens ? open : show)();
  });
  follow(["lesson", "step"], show);
  one("#open-lessons").addEventListener("click", () => (setting("lesson") ? (choose("lesson", ""), choose("step", "1")) : open()));
  list.addEventListener("change", () => go(steps.findIndex(({ lesson }) => lesson === list.value)));
  for (const [button, by] of [[back, -1], [next, 1], [one("#step-again"), 0]]) button.addEventListener("click", () => go(place + by));
}
