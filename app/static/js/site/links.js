// Reads a link as state/links.py does, but for a site: any value will do, since the nearest stored one is shown.
import { numberIn } from "./choices.js";

const OTHERS = /^(bokeh-|utm_|fbclid|gclid)/;
const SWITCHES = { "": "1", true: "1", yes: "1", on: "1", false: "0", no: "0", off: "0" };
const PROBLEM_SWITCHES = ["adaptive", "open", "mirror"];
const PACKED = ["profile_file", "profile_momentum", "edges"];
const LISTS = ["show", "gaze", "pin_colours", "times", "amplitudes", "steepnesses", "drawing"];
const MOST_PARAMETERS = 100;
export const MOST_PINS = 4;

const flag = (text) => (Object.hasOwn(SWITCHES, text.toLowerCase()) ? SWITCHES[text.toLowerCase()] : text);
export const tidied = (name, text) => (LISTS.includes(name) ? text.split(/[\s,;]+/).filter(Boolean).join(" ") : text.trim());

// The text as the page writes it, or null.
function viewText(name, text, choices) {
  const numbers = text.split(" ").map(numberIn);
  if (name === "show") return text.split(" ").every((part) => !part || choices.includes(part)) ? text : null;
  if (choices) return [text, flag(text), String(numbers[0])].find((each) => choices.includes(each)) ?? null;
  if (!text || !["t", "step", "gaze"].includes(name)) return text;
  const isFit = name === "gaze" ? numbers.length === 2 && numbers.every(Number.isFinite) : numbers.length === 1 && numbers[0] >= 0 && numbers[0] < Infinity;
  return isFit ? numbers.join(" ") : null;
}

// `problems` are the choices of the main view.
export function readLink(text, catalogue, problems) {
  const [, query, fragment = ""] = /^\??([^#]*)(?:#(.*=.*))?/s.exec(text);
  const pairs = [query, fragment].flatMap((part) => [...new URLSearchParams(part)]).filter(([key]) => !OTHERS.test(key));
  const link = { given: {}, view: {}, pins: [], complaints: [], isEmpty: !pairs.length, setsProblem: false };
  link.problemPairs = pairs.filter(([key]) => key !== "pin" && !Object.hasOwn(host.assets.view, key.replaceAll("-", "_")));
  const usual = (name) => (Object.hasOwn(catalogue.presets, name) ? problems[catalogue.presets[name]] : null);
  let base = null;
  for (const [key, raw] of pairs.slice(0, MOST_PARAMETERS)) {
    const name = key.replaceAll("-", "_");
    const [value, shown] = [tidied(name, raw), `'${raw.slice(0, 40)}'`];
    if (Object.hasOwn(problems[0].settings, name)) {
      if (problems[0].settings[name] !== "" && Number.isFinite(Number(problems[0].settings[name])) && !Number.isFinite(numberIn(flag(value)))) link.complaints.push(`${key} must be a number, not ${shown}`);
      else link.given[name] = PROBLEM_SWITCHES.includes(name) ? flag(value) : value;
    } else if (name === "preset") {
      if (!(base = usual(value))) link.complaints.push(`the preset ${shown} is not stored here`);
    } else if (PACKED.includes(name)) {
      base = problems.find(({ problem }) => new URLSearchParams(`${problem.link.query}&${problem.link.fragment}`).get(key) === raw) ?? base;
      if (!base) link.complaints.push(`${key} needs the solver`);
    } else if (name === "pin") {
      if (link.pins.length < MOST_PINS) link.pins.push(raw);
      else link.complaints.push(`pin can be given ${MOST_PINS} times at most`);
    } else if (Object.hasOwn(host.assets.view, name)) {
      const checked = viewText(name, value, catalogue.choices[name]);
      if (checked === null) link.complaints.push(`${key} cannot be ${shown}`);
      else link.view[name] = checked;
    } else link.complaints.push(`'${key.slice(0, 40)}' is not a setting`);
  }
  if (pairs.length > MOST_PARAMETERS) link.complaints.push(`all after the first ${MOST_PARAMETERS} parameters`);
  link.namesBase = Boolean(base);
  link.setsProblem = Boolean(base) || Object.keys(link.given).length > 0;
  link.base = base ?? (link.isEmpty ? null : usual(link.given.profile === "gaussian" ? "example3" : link.given.profile === "star" ? "star" : "example1")) ?? problems[0];
  return link;
}
