// The status line: the present instant's numbers, and the whole run's fate.
import { all, mark, one, prefersStillness, say } from "../base/dom.js";

const RESOLVED = host.assets.resolvedError;
const status = one("#status");
const CELLS = Object.fromEntries(all("dd", status).map((each) => [each.parentNode.classList[0], each]));
const cell = (name) => CELLS[name];
const [MASS_LABEL, MASS_HELP] = [one(".mass dt", status).textContent, one(".mass", status).title];
const MASS_SHOWN_HELP = "The mass within the part of this cone that is plotted, which ends at the apparent horizon. It is not the black hole’s mass.";
const MASS_ON_MOMENT_HELP = "The mass within the plotted radii at this moment of time.";

export const raised = (number) => [...String(number)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("");

export function digits(value, count) {
  const size = Math.abs(value);
  return size && (size < 1e-3 || size >= 1e6) ? value.toExponential(Math.min(count - 1, 2)) : value.toPrecision(count);
}

function showCharge(charge, ratio) {
  for (const name of ["charge", "ratio"]) cell(name).parentNode.toggleAttribute("hidden", charge === null);
  if (charge === null) return;
  say(cell("charge"), digits(charge, 5));
  say(cell("ratio"), digits(ratio, 4));
  cell("ratio").parentNode.style.setProperty("--share", `${Math.round(80 * ratio)}%`);
  mark(status, { overcharged: ratio > 1 });
}

export function showInstant({ t, tau, mass, compactness, mass_error: error, beyond, inside, isMoment, bounces = null, charge = null, charge_ratio: ratio }) {
  if (!beyond || isMoment) showCharge(charge, ratio);
  cell("bounces").parentNode.toggleAttribute("hidden", bounces === null);
  say(cell("bounces"), String(bounces));
  say(cell("t"), inside ? "never" : beyond && !isMoment ? "later" : digits(t, 4));
  say(cell("tau"), digits(tau, 5));
  // Past the run's last cone, only the part of a cone that is not yet trapped is shown.
  const [massLabel, massHelp] = beyond ? ["mass shown", isMoment ? MASS_ON_MOMENT_HELP : MASS_SHOWN_HELP] : [MASS_LABEL, MASS_HELP];
  say(one(".mass dt", status), massLabel);
  if (cell("mass").parentNode.title !== massHelp) cell("mass").parentNode.title = massHelp;
  say(cell("mass"), digits(mass, beyond ? 4 : 6));
  say(cell("compactness"), inside ? "≥ 1" : compactness > 0.9999 ? "> 0.9999" : compactness.toFixed(4)); // Bondi time never reaches 1
  say(cell("mass_error"), `${error.toExponential(1)}, ${error <= RESOLVED ? "resolved" : "unresolved"}`);
  mark(status, { resolved: error <= RESOLVED });
}

// For a run that has no instant to show.
export function clearInstant() {
  for (const name of ["t", "tau", "mass", "compactness", "mass_error"]) say(cell(name), "–");
  for (const name of ["charge", "ratio", "bounces"]) cell(name).parentNode.hidden = true;
  say(one("#transport .clock"), "");
  mark(status, { resolved: "", exact: false });
}

// `final` once the real run is all there, and `stale` while the fate is that of other settings.
// No word for that may be longer than "fate", or the line would wrap and every plot jump.
export function markFate(final, stale) {
  mark(status, { final, stale });
  say(one(".fate dt", status), stale ? "old" : status.dataset.preview === "true" ? "preview" : "fate");
}

export function showFate(outcome, preview) {
  const [before, { name, text }] = [status.dataset.outcome, outcome];
  // A preview's mesh is too loose for the digits of a mass.
  say(cell("fate"), preview ? `${text.split(":")[0]}, it seems` : text);
  mark(status, { outcome: name, preview });
  const crossed = before !== name && [before, name].every((each) => ["collapses", "disperses", "bound"].includes(each));
  if (crossed && !prefersStillness()) {
    one(".fate", status).animate({ scale: [1, 1.08, 1] }, 350);
  }
}
