// The largest Q/M of any black hole that the reader has made, for a lesson to show.
import { all, say } from "../base/dom.js";

const KEPT = "collapse-lab-best-charge";

function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null; // a frame may be denied it
  }
}

// Returns what shows it.
export function keepBest(onShown) {
  let best = Number(withStorage((storage) => storage.getItem(KEPT)));
  const show = () => all("#lesson [data-best]").forEach((place) => say(place, best ? best.toFixed(3) : "none yet"));
  onShown.push(({ outcome, last }) => {
    if (!(last && outcome.charge_ratio > best)) return; // a preview has no last instant, and does not count
    best = outcome.charge_ratio;
    withStorage((storage) => storage.setItem(KEPT, best));
    show();
  });
  return show;
}
