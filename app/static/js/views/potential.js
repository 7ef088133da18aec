// The potential V(f), with the range that the field has reached.
import { mark, one } from "../base/dom.js";
import { extent, roomy } from "../figures/axis.js";
import { figures } from "../figures/figures.js";

const { potential: figure } = figures;
const largestField = ({ profiles }) => Math.max(...extent([profiles.u_tilde]).map(Math.abs));

export function drawPotential(frames, about) {
  const { potential } = about;
  if (figure.card.hidden) return;
  figure.cover(potential ? "" : "This field has no potential. Give it one under “Charge, mass and potential”.");
  if (!potential) return;
  const { f, whole, mass_term: massTerm, least_range: leastRange } = potential;
  const reached = Math.max(...frames.map(largestField));
  const right = Math.min(Math.max(host.assets.potentialRoom * reached, leastRange[0]) || 1, f.at(-1));
  const [bottom, top] = roomy(extent([whole.filter((_, index) => f[index] <= right)]));
  figure.x.fix([0, right]);
  figure.y.fix([bottom, top], { keepZoom: true });
  figure.set("curve", { x: f, y: whole });
  figure.set("mass", leastRange[0] ? { x: f, y: massTerm } : null);
  figure.set("reached", { left: [0], right: [reached], bottom: [bottom], top: [top] });
  mark(one(".legend", figure.card), { needed: true });
}

export function markLargestField(instant) {
  if (!figure.card.hidden) figure.set("cursor", { x: [largestField(instant)] });
}
