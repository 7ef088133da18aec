// Steps through the three sweeps, one cell at a time.
import { all, one, say } from "../base/dom.js";
import { figures } from "../figures/figures.js";

const SWEEPS = [
  { name: "w", isOutwards: true, does: "takes w from its inner edge, and adds the integral of its uₕ" },
  { name: "g", isOutwards: false, does: "takes g from its outer edge, and lowers it by the energy of its field" },
  { name: "z", isOutwards: true, does: "takes z from its inner edge, and adds the integral of its g" },
];
const [bar, slider] = [one("#sweeping"), one("#sweeping input")];
let share = 1; // of all three sweeps, which stays the same when the number of cells changes

export function bindSweeping(redraw) {
  const goTo = (step) => ((share = step / slider.max), redraw());
  slider.addEventListener("input", () => goTo(Number(slider.value)));
  const steps = () => Number(slider.max) + 1;
  for (const button of all("button", bar)) button.addEventListener("click", () => goTo((Number(slider.value) + Number(button.value) + steps()) % steps()));
}

export function within({ x, y }, low, high) {
  const isKept = (_, index) => x[index] >= low && x[index] <= high;
  return { x: x.filter(isKept), y: y.filter(isKept) };
}

// Hides what the sweeps have not reached yet, and returns the cell that they are at, if they are under way.
export function drawSweeps(layers, edges) {
  const cells = edges.length - 1;
  const step = Math.round(share * 3 * cells);
  Object.assign(slider, { max: 3 * cells, value: step });
  let [sentence, present] = [step ? "All three sweeps are complete. Press Next cell to go through them." : "Only uₕ is known. The sweeps rebuild the field and the metric from it.", null];
  SWEEPS.forEach(({ name, isOutwards, does }, index) => {
    const [figure, done] = [figures[`sweep_${name}`], Math.min(step - index * cells, cells)];
    const [low, high] = isOutwards ? [edges[0], edges[done]] : [edges[cells - done], edges[cells]];
    for (const layer of ["inside", "traces"]) figure.set(layer, done < 0 ? null : within(layers[`sweep_${name}/${layer}`], low, high));
    const isUnderWay = done > 0 && step <= (index + 1) * cells && step < 3 * cells;
    const cell = isOutwards ? done - 1 : cells - done;
    const [bottom, top] = figure.y.window;
    figure.set("chosen", isUnderWay ? { left: [edges[cell]], right: [edges[cell + 1]], bottom: [bottom], top: [top] } : null);
    if (isUnderWay) [sentence, present] = [`Sweep ${index + 1}: cell ${cell + 1} ${does}.`, cell];
  });
  say(one("p", bar), sentence);
  return present;
}
