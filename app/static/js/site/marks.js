// Shows what a site has, and what would need the solver.
import { all, one, root, say } from "../base/dom.js";
import { currentLink } from "../controls/address.js";

const dialog = one("#solver");
let source = "";

function explainSolver() {
  say(one("pre", dialog), `pip install ${source ? `git+${source}` : ".    # in a copy of Collapse Lab"}\ncollapse-lab serve`);
  one("a", dialog).href = `http://localhost:5006/app${currentLink()}`;
  dialog.showModal();
}

root.addEventListener(
  "click",
  (event) => {
    const needsSolver = event.target.closest("[data-solver], [data-needs-solver]") && !event.target.closest(".help");
    if (!("stored" in root.dataset && needsSolver)) return;
    event.stopPropagation();
    explainSolver();
  },
  { capture: true },
);

// `kind` is "site", "file" or "recording". Returns what takes the marks away again.
export function markStored(kind, catalogue, choicesByTab) {
  const tabs = Object.keys(choicesByTab);
  const has = (role) => Object.keys(catalogue.answers).some((each) => each.startsWith(role));
  const absent = [
    ...all("[data-opens]").filter(({ dataset }) => !tabs.includes(dataset.opens) || tabs.length === 1),
    ...all(".views button").filter(({ name, value }) => !choicesByTab[name]?.some(({ settings }) => (settings[name] ?? value) === value)),
    ...(has("cover") ? [] : [one("#open-lessons")]),
    ...(has("stars of sky_grid") ? [] : [...all("[value=sky_grid]"), one("#sky [data-control]")]),
  ];
  for (const each of absent) each.hidden = true;
  [root.dataset.stored, source] = [kind, catalogue.source];
  if (catalogue.title) say(one("h1 span"), catalogue.title);
  say(one("#subject"), catalogue.subject);
  return () => {
    for (const each of absent) each.hidden = false;
    delete root.dataset.stored;
  };
}
