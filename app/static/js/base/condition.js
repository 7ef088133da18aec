// Decides, for the whole page, whether what is on the screen is hidden, stale or refused. Each part draws itself
// from the answer, or is styled by the marks that are set here.
import { mark, root } from "./dom.js";
import { pendingOrders } from "./orders.js";
import { follow, isOn } from "./state.js";

let isRevealed = false;

// Whether anything that would tell the fate of the run must stay out of sight.
export const isFutureHidden = () => isOn("predict") && !isRevealed;

export function revealFuture(reveals) {
  isRevealed = reveals;
}

// What tells the fate of other amplitudes, such as the slider's colours, stays hidden after a Reveal too.
follow(["predict"], () => mark(root, { predicting: isOn("predict") }));

// The condition of a tab's results, from what is known of them:
// - `hasResults`: something has been drawn;
// - `isCurrent`: what is drawn, or what has failed, belongs to the settings as Python last knew them;
// - `hasFailed` and `isComplete`: how the work on them has ended, if it has.
export function conditionOf({ hasResults, isCurrent, hasFailed, isComplete }) {
  const isUpToDate = isCurrent && !pendingOrders().some(({ outdates }) => outdates);
  return {
    isUpToDate,
    stale: hasResults && !isUpToDate,
    refused: isUpToDate && hasFailed,
    final: isUpToDate && (hasFailed || isComplete),
  };
}
