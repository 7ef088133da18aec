// Which controls have no effect on the tab that is open. Each study chooses some settings for itself.
import { setting } from "../base/state.js";

// The settings on which that depends.
export const ARRANGING = ["tab", "map", "profile", "stars", "vary", "across", "upwards", "field_mass", "potential", "until"];

const USUAL_RANGES = { amplitude: "amplitudes", steepness: "steepnesses" };
const MAP_CONTROLS = ["stars", "map", "grid", "across", "upwards", "across_range", "upwards_range", ...Object.values(USUAL_RANGES)];

// The settings that the map varies, and those of its own controls that it then takes.
function ofMap() {
  const ofStars = setting("profile") === "star" ? ["stars"] : [];
  if (ofStars.length && setting("stars") !== "fates") return { varied: [], taken: ofStars };
  if (setting("map") === "staircase") return { varied: ["amplitude"], taken: [...ofStars, "map", "grid", "amplitudes"] };
  const ranges = ["across", "upwards"].map((axis) => USUAL_RANGES[setting(axis)] ?? `${axis}_range`);
  return { varied: [setting("across"), setting("upwards")], taken: [...ofStars, "map", "grid", "across", "upwards", ...ranges] };
}

export function isOutOfUse(name) {
  const tab = setting("tab");
  if (MAP_CONTROLS.includes(name)) return !ofMap().taken.includes(name);
  if (name === "until") return !(setting("until") || Number(setting("field_mass")) || setting("potential") || setting("vary") === "field_mass");
  const varied = tab === "map" ? ofMap().varied : tab === "threshold" ? [setting("vary")] : [];
  return [...varied, ...(host.assets.chosenByTab[tab] ?? [])].includes(name);
}
