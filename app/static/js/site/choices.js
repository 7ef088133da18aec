// What a site can show in each tab, and which of it is nearest to what was asked. exports/site/contents.py lists it.
const SAME = 2e-15; // two ways to round one number
// What it costs to show another value of a setting. Any other setting describes the data or the matter.
const WEIGHTS = { profile: 1e6, amplitude: 10, steepness: 10, degree: 1, cells: 1, adaptive: 1, tolerance: 1, t_end: 1 };
const [OTHER_DATA, IF_GIVEN, FOR_ANY_CHANGE] = [1000, 10, 0.1];

// As people type them: also 0,002 and 2/3.
export function numberIn(text) {
  const [above, below = 1, more] = text.replace("−", "-").replace(",", ".").split("/");
  return above.trim() && !more ? above / below : NaN;
}

// From 0 for the same value to 1.
function gap(one, other) {
  if (one === other) return 0;
  const [these, those] = [one, other].map((text = "") => text.split(" ").map(numberIn));
  const size = Math.hypot(...these) + Math.hypot(...those);
  const share = these.length === those.length ? Math.hypot(...these.map((value, index) => value - those[index])) / (size || 1) : NaN;
  return Number.isNaN(share) ? 1 : share > SAME ? share : 0;
}

// Whether a setting says which problem this is, and not just how strong the data or how fine the mesh.
export const isOfData = (name) => !(name in WEIGHTS || name in host.assets.view);

export const differences = (settings, wanted) => Object.keys(settings).filter((name) => name in wanted && gap(settings[name], wanted[name]));

// `given` are the names that the visitor has chosen, and did not just inherit.
export function nearest(choices, wanted, given) {
  const known = Object.fromEntries(Object.keys(wanted).map((name) => [name, new Map()]));
  const costOf = (name, text) => {
    const share = gap(text, wanted[name]);
    const weight = WEIGHTS[name] ?? (name in host.assets.view ? 1 : OTHER_DATA);
    return share && (FOR_ANY_CHANGE + share) * weight * (given.includes(name) ? IF_GIVEN : 1);
  };
  const costs = choices.map(({ settings }) => {
    let sum = 0;
    for (const name in settings) if (known[name]) sum += known[name].get(settings[name]) ?? known[name].set(settings[name], costOf(name, settings[name])).get(settings[name]);
    return sum;
  });
  return choices[costs.indexOf(Math.min(...costs))];
}

// For each setting, where its control leads: to what differs in nothing else, or failing that to the same group.
export function neighbours(choices, { settings, problem }) {
  const [names, group] = [Object.keys(settings), choices.filter((choice) => choice.problem.group === problem.group)];
  const lines = Object.fromEntries(names.map((name) => [name, []]));
  for (const choice of choices) {
    const differing = names.filter((name) => choice.settings[name] !== settings[name]);
    if (differing.length < 2) for (const name of differing.length ? differing : names) lines[name].push(choice);
  }
  const varies = (name) => lines[name].some((choice) => choice.settings[name] !== settings[name]);
  return Object.fromEntries(names.map((name) => [name, { line: varies(name) ? lines[name] : group, group }]));
}

// A choice has a `problem`, its `settings` as text, and in a lab the key of its `study`.
export function choicesByTab(catalogue) {
  const collapse = catalogue.problems.map((storedProblem) => {
    const { link, pin, answers, group, is_stop: isStop } = storedProblem;
    const states = storedProblem.states.map((place) => catalogue.states[place]);
    const settings = Object.fromEntries(states.filter(({ name }) => name !== "preset").map(({ name, text }) => [name, text]));
    return { problem: { link, pin, answers, group, isStop, states }, settings };
  });
  const tabs = { collapse };
  for (const storedStudy of catalogue.studies) {
    const own = ({ problem, settings }) => ({ problem, settings: { ...settings, ...storedStudy.view }, study: storedStudy.answer });
    (tabs[storedStudy.tab] ??= []).push(...storedStudy.problems.map((place) => own(collapse[place])));
  }
  return tabs;
}
