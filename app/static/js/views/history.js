// The mass against time, and the field at the centre against the centre's time.
import { mark, one } from "../base/dom.js";
import { extent, roomy } from "../figures/axis.js";
import { figures } from "../figures/figures.js";

const LEAST_SPAN = 1e-3; // of the mass: a tighter axis would make a drama of rounding
const curve = (frames) => (frames?.length ? { x: frames.map(({ t }) => t), y: frames.map(({ mass }) => mass) } : null);

export function drawHistory(frames, pins, unresolvedFrom) {
  const { history } = figures;
  const curves = [curve(frames), ...pins.map((pin) => curve(pin?.frames))];
  const charges = "charge" in frames[0] ? { x: curves[0].x, y: frames.map(({ charge }) => Math.abs(charge)) } : null;
  history.set("charge", charges);
  history.label({ live: charges ? "Mₕ" : "" });
  const masses = extent([...curves, charges].map((each) => each?.y ?? []));
  const [bottom, top] = roomy(masses, LEAST_SPAN * masses[1]);
  history.y.fix([bottom, top], { keepZoom: true });
  curves.forEach((each, slot) => history.set(slot ? `pin ${slot}` : "live", each));
  pins.forEach((pin, slot) => {
    const since = pin?.outcome?.unresolved_from ?? null;
    const trouble = since === null ? "" : ` (unresolved from ${since.toPrecision(3)})`;
    history.label({ [`pin ${slot + 1}`]: pin ? `pin ${slot + 1}: ${pin.label}${trouble}` : "" });
  });
  mark(one(".legend", history.card), { needed: pins.some(Boolean) || Boolean(charges) });
  const doubt = { left: [unresolvedFrom], right: [frames.at(-1).t], bottom: [bottom], top: [top] };
  history.set("unresolved", unresolvedFrom === null ? null : doubt);
}

export function drawCentralField(frames, pins, { symbol }) {
  const { central_field: figure } = figures;
  if (figure.card.hidden) return;
  // The field grows without bound at the singularity, which would flatten all the rest.
  const usable = frames.filter(({ inside, tau }) => !inside || tau < 0.995 * frames.at(-1).tau);
  const atCentre = (own) => (own?.length ? { x: own.map(({ tau }) => tau), y: own.map(({ profiles }) => profiles.u_tilde[0]) } : null);
  const curves = [usable, ...pins.map((pin) => pin?.frames)].map(atCentre);
  const [times, heights] = ["x", "y"].map((axis) => extent(curves.map((each) => each?.[axis] ?? [])));
  figure.x.fix([times[0], times[1] > times[0] ? times[1] : times[0] + 1]);
  figure.y.fix(roomy(heights, LEAST_SPAN * Math.abs(heights[1])), { keepZoom: true });
  curves.forEach((each, slot) => figure.set(slot ? `pin ${slot}` : "live", each));
  figure.label({ title: symbol, ...Object.fromEntries(pins.map((pin, slot) => [`pin ${slot + 1}`, pin ? `pin ${slot + 1}: ${pin.label}` : ""])) });
  mark(one(".legend", figure.card), { needed: pins.some(Boolean) });
}
