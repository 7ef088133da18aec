// The status line. It writes text nodes only: a Panel pane would lay the page out anew on every frame.
const ITEMS = {
  t: ["t", "Bondi time: the clock of a distant observer."],
  tau: ["centre’s clock τ", "The proper time at r = 0. It freezes as a black hole forms."],
  mass: ["mass M<sub>h</sub>", "The mass inside the outer boundary."],
  compactness: ["max 2m/r", "The greatest compactness. It tends to 1 at a horizon."],
  gauge: ["error gauge", "An estimate of the mass’s relative error. Up to 1e-3 the run counts as resolved."],
  fate: ["fate", "Collapse once max 2m/r reaches 0.99; dispersal once the field has left and it is under 0.02."],
};

export function render({ el }) {
  el.innerHTML = `<dl>${Object.entries(ITEMS)
    .map(([key, [label, help]]) => `<div class="${key}" title="${help}"><dt>${label}</dt><dd>…</dd></div>`)
    .join("")}</dl>`;
  const cells = Object.keys(ITEMS).map((key) => [key, el.querySelector(`.${key} dd`)]);
  const show = () => {
    const status = window.collapseReadouts?.status;
    if (!status) return;
    for (const [key, cell] of cells) if (cell.textContent !== status[key]) cell.textContent = status[key] ?? "…";
    if (el.dataset.outcome !== status.outcome) el.dataset.outcome = status.outcome;
  };
  el.querySelector(".fate dd").ariaLive = "polite";
  window.addEventListener("collapse-frame", show);
  show();
}
