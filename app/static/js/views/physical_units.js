// The present instant in kilometres, seconds and masses of the Sun, once the visitor has given a scale.
import { one, say } from "../base/dom.js";
import { setting } from "../base/state.js";
import { digits } from "./status.js";

const line = one("#physical");
const { electronvoltKilometres, secondsPerKilometre, sunsPerKilometre } = host.assets.physicalUnits;
const TIMES = [["years", 31557600], ["days", 86400], ["s", 1], ["ms", 1e-3], ["µs", 1e-6]];
const SPACES_WITHIN_A_READING = /(?<=[=\d]) (?!·)| (?==)/g; // where a line must not break

function duration(kilometres) {
  const seconds = kilometres * secondsPerKilometre;
  const [unit, size] = TIMES.find(([, each]) => Math.abs(seconds) >= each) ?? ["s", 1];
  return `${digits(seconds / size, 3)} ${unit}`;
}

function describe({ t, tau, mass, horizon, inside }, about) {
  const { radius, field_mass: fieldMass } = about;
  const particle = Number(setting("particle_ev"));
  if (particle && !fieldMass) return "This field has no mass, so a particle’s mass gives it no scale. Give a length in km instead.";
  const unit = particle ? (fieldMass * electronvoltKilometres) / particle : Number(setting("length_km"));
  const length = (value) => `${digits(value * unit, 3)} km`;
  return [
    `One unit of length is ${length(1)}, so b = ${length(radius)}`,
    Number.isFinite(t) && !inside && `t = ${duration(t * unit)}`,
    `τ = ${duration(tau * unit)}`,
    `mass = ${digits(mass * unit * sunsPerKilometre, 4)} Suns`,
    Number.isFinite(horizon) && `its horizon would lie at ${length(horizon)}`,
  ].filter(Boolean).join(" · ").replace(SPACES_WITHIN_A_READING, "\u00a0");
}

export function showPhysicalUnits(instant, about) {
  line.hidden = !(setting("particle_ev") || setting("length_km"));
  if (!line.hidden) say(line, describe(instant, about));
}
