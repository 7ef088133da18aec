// What a visitor asks of a site. A request has the settings that were `given`, those that are `inherited` from a
// preset or from the problem before, and the names of inherited ones that are `insistedOn` as much as the given ones.
import { setting } from "../base/state.js";
import { differences, isOfData, nearest } from "./choices.js";

const IMPLIED = ["boundary", "formula"]; // by other settings, which are named instead

// Of a link as links.js has read it. One that names a preset wants that preset's data, whatever else has to give.
export function requestOf({ base, given, namesBase = false }) {
  // One's own data bring values of their own, which only the solver knows.
  const inherited = "formula" in given || "drawing" in given ? { ...base.settings, amplitude: given.amplitude ?? "1" } : base.settings;
  return { inherited, given, insistedOn: namesBase ? Object.keys(inherited).filter(isOfData) : [] };
}

export function wantedBy({ inherited, given }) {
  const view = Object.fromEntries(Object.keys(host.assets.view).map((name) => [name, setting(name)]));
  return { ...inherited, ...view, ...given };
}

export const nearestTo = (choices, request) => nearest(choices, wantedBy(request), [...Object.keys(request.given), ...request.insistedOn]);

// The names of the settings in which a choice is not what was asked for.
export function unmet(choice, request) {
  const { given } = request;
  const isNamed = (name) => name in given || !(IMPLIED.includes(name) || ("boundary" in given && ["open", "mirror"].includes(name)));
  return differences(choice.settings, wantedBy(request)).filter(isNamed);
}
