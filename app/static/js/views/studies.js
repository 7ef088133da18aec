// The studies' tabs: their figures, their words and their buttons.
import { conditionOf } from "../base/condition.js";
import { all, mark, one, say, showHtml } from "../base/dom.js";
import { answerTo, on } from "../base/messages.js";
import { order } from "../base/orders.js";
import { follow, setting } from "../base/state.js";
import { noteStep } from "../controls/address.js";
import { declare, figures, reveal } from "../figures/figures.js";
import { showWarnings } from "./warnings.js";

const [statuses, reported, forMap] = [new Map(), new Map(), new Map()];

function addFigures(tab, declarations) {
  if (figures[declarations[0].name]) return;
  declare(declarations);
  const own = declarations.map(({ name }) => figures[name]);
  for (const figure of own) {
    if (tab === "method") continue; // whose clicks the browser answers by itself
    figure.on("tap", ({ x, y }) => Number.isFinite(x + y) && (noteStep("action"), order("Tap", { tab, figure: figure.name, x, y })));
    if (tab === "times") figure.x = own[0].x;
  }
  if (tab === "times") own[0].x.onMove(() => order("Resample", { tab, low: own[0].x.window[0], high: own[0].x.window[1] }));
  reveal();
  one("#loading")?.remove();
}

function showReport(studyReport, answer) {
  const section = one(`#tab-${studyReport.tab}`);
  reported.set(studyReport.tab, Object.assign(answer, { subject: studyReport.subject, warnings: studyReport.warnings }));
  for (const [name, html] of Object.entries(studyReport.html)) showHtml(one(`[data-html="${name}"]`, section), html);
  for (const [name, text] of Object.entries(studyReport.placeholders)) one(`[data-control="${name}"] input`).placeholder = text;
  for (const card of all("[data-figure]", section)) card.hidden = studyReport.unused.includes(card.dataset.figure);
  reveal();
  const picker = one(".picker select", section);
  picker?.replaceChildren(...studyReport.trials.map((label) => new Option(label)));
  picker?.toggleAttribute("disabled", !studyReport.trials.length);
}

export function markStudies() {
  for (const studyStatus of statuses.values()) {
    const [section, answer] = [one(`#tab-${studyStatus.name}`), answerTo(studyStatus.answer)];
    const { stale, refused } = conditionOf({
      hasResults: reported.has(studyStatus.name),
      isCurrent: reported.get(studyStatus.name) === answer || studyStatus.has_failed,
      hasFailed: studyStatus.has_failed,
      isComplete: !studyStatus.is_busy,
    });
    // A study that fails before it has anything to report leaves the last one's results on the screen.
    mark(section, { stale, refused: refused && reported.get(studyStatus.name) !== answer, stopped: !studyStatus.is_busy });
    say(one(".progress", section), studyStatus.progress);
    say(one(".subject", section), answer.subject ?? "");
    showWarnings(one(".warnings", section), [...(answer.warnings ?? []), ...studyStatus.warnings]);
    const toggle = Object.assign(one(".toggle-study", section), { value: studyStatus.is_busy ? "cancel" : "start" });
    say(toggle, studyStatus.is_busy ? "Cancel" : "Start again");
  }
}

export function bindStudies() {
  const draw = (figureDrawing) => figureDrawing && figures[figureDrawing.figure].draw(figureDrawing);
  on("FigureSet", ({ tab, declarations }) => addFigures(tab, declarations));
  on("FigureDrawing", (figureDrawing) => {
    if (figureDrawing.map) forMap.set(figureDrawing.map, figureDrawing);
    if (["", setting("map")].includes(figureDrawing.map)) draw(figureDrawing);
  });
  follow(["map"], () => draw(forMap.get(setting("map"))));
  on("StudyReport", showReport);
  on("StudyStatus", (studyStatus) => statuses.set(studyStatus.name, studyStatus));
  for (const section of all("[data-study]")) {
    const [tab, press] = [section.dataset.study, (selector, act) => all(selector, section).forEach((each) => each.addEventListener("click", () => act(each)))];
    press(".toggle-study", ({ value }) => order("ToggleStudy", { tab, starts: value === "start" }));
    press(".save-table", ({ value }) => order("SaveTable", { tab, name: value }));
    press(".open-trial", () => (noteStep("action"), order("OpenTrial", { tab, index: one(".picker select", section).selectedIndex })));
  }
}
