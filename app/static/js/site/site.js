// Stands in for Python, on a site, in a single file and in a saved lab. It obeys the same orders with the same
// messages, from a catalogue of answers that were computed before.
import { listen, one } from "../base/dom.js";
import { bytesOf, deliver, on, unpack } from "../base/messages.js";
import { adopt, setting } from "../base/state.js";
import { isMoment } from "../play/moments.js";
import { isSky } from "../sky/sky.js";
import { isPenrose } from "../views/penrose.js";
import { Answers } from "./answers.js";
import { choicesByTab, differences, nearest, neighbours, numberIn } from "./choices.js";
import { MOST_PINS, readLink, tidied } from "./links.js";
import { markStored } from "./marks.js";
import { withColours, withoutPin, withPin } from "./pins.js";
import { nearestTo, requestOf, unmet, wantedBy } from "./requests.js";

const NEEDS_SOLVER = { Tap: "Opening one of a study's runs", CloseIn: "Closing in on this threshold" };
const labelOf = (name) => one(`[data-control="${name}"] label`)?.textContent ?? name;
const short = (text) => (text.length > 24 ? `${text.slice(0, 24)}…` : text || "none");

export class Site {
  pending = [];
  #catalogue;
  #tabs;
  #lessonSteps = [];
  #choice;
  #neighbours;
  #askedQuery = null; // of the problem that was asked for, while the nearest stored one stands in for it
  #pins = []; // the choices, in their order
  #asked = new Set(); // the types of orders that call for answers of their own
  #lasting = new Map(); // answers that stay wanted, by role
  #errors = {};
  #told = new Map();
  #events = [];
  #unmark = null;

  constructor(stored, kind) {
    this.answers = new Answers(stored, () => this.#unmark && this.#tell());
    on("Lessons", ({ steps }) => (this.#lessonSteps = steps));
    on("Catalogue", (catalogue) => {
      [this.#catalogue, this.#tabs] = [catalogue, choicesByTab(catalogue)];
      this.#unmark = markStored(kind, catalogue, this.#tabs);
    });
    listen(window, "online", () => {
      if (!this.#unmark) return;
      this.answers.retry();
      this.#tell();
    });
    this.ready = unpack(bytesOf(stored.catalogue)).then(deliver);
  }

  order(order, outdates) {
    this.pending.push({ order, outdates });
    this.ready.then(() => {
      if (!this.pending.length || !this.#unmark) return;
      this.answers.retry();
      for (const { order: each } of this.pending.splice(0)) this.#obey(each);
      this.#tell();
    });
  }

  close() {
    this.ready.then(() => (this.#unmark = this.#unmark?.() ?? null));
    this.answers.want(null, []);
  }

  #obey(given) {
    this.#asked.add(given.type);
    if (given.type === "OpenLink") this.#openLink(given.link);
    else if (given.type === "OpenStep") this.#open(this.#step(given.lesson, given.number));
    else if (given.type === "Set") this.#set(given.name, tidied(given.name, given.text));
    else if (given.type === "Pin") this.#pins = withPin(this.#pins, this.#choice.problem);
    else if (given.type === "Unpin") this.#pins = withoutPin(this.#pins, given.index);
    else if (given.type === "Tap" && given.figure === "stars") this.#runStar(given.x);
    else if (given.type === "Tap" || (given.type === "CloseIn" && !this.#choice.problem.answers.bracket)) this.#notify(`${NEEDS_SOLVER[given.type]} needs the solver.`);
  }

  #runStar(amplitude) {
    const unperturbed = this.#tabs.collapse.filter(({ settings }) => settings.profile === "star" && Number(settings.perturbation) === 0);
    if (!unperturbed.length) return this.#notify("Running that star needs the solver.");
    const base = nearest(unperturbed, { ...this.#choice.settings, amplitude: String(amplitude), perturbation: "0" }, ["amplitude"]);
    this.#open({ base, given: {}, view: { tab: "collapse" }, pinned: this.#pins, complaints: [] });
  }

  #notify(text) {
    this.#events.push({ type: "Notice", text });
  }

  #step(lesson, number) {
    const [base, ...pins] = this.#catalogue.steps[`${lesson} ${number}`]?.map((place) => this.#tabs.collapse[place]) ?? [];
    const { settings } = this.#lessonSteps.find((each) => each.lesson === lesson && each.number === Number(number)) ?? {};
    const view = Object.entries(settings ?? {}).filter(([name]) => name in host.assets.view);
    return base && { base, given: {}, view: Object.fromEntries(view), pinned: pins.map(({ problem }) => problem), complaints: [] };
  }

  #read(text) {
    const link = readLink(text, this.#catalogue, this.#tabs.collapse);
    link.pinned = link.pins.map((query) => {
      const { base, given } = readLink(query, this.#catalogue, this.#tabs.collapse);
      const { problem, settings } = nearest(this.#tabs.collapse, { ...base.settings, ...given }, Object.keys(given));
      if (differences(settings, given).length) link.complaints.push("the exact settings of a pin");
      return problem;
    });
    return link;
  }

  #openLink(text) {
    let link = this.#read(text);
    if (link.isEmpty && this.#catalogue.opening) link = { ...this.#read(this.#catalogue.opening), base: this.#tabs.collapse[0] };
    const step = link.view.lesson && this.#step(link.view.lesson, link.view.step ?? 1);
    if (link.view.lesson && !step) {
      link.complaints.push(`the lesson '${short(link.view.lesson)}' with step ${link.view.step ?? 1} is not stored here`);
      Object.assign(link.view, { lesson: "", step: "1" });
    }
    if (step && !link.setsProblem) link = { ...step, view: { ...step.view, ...link.view }, complaints: link.complaints };
    this.#open({ ...link, view: { ...host.assets.view, ...link.view } });
  }

  #open(link) {
    const { base, pinned, problemPairs } = link;
    let { view, complaints } = link;
    if (!this.#tabs[view.tab]) [view, complaints] = [{ ...view, tab: "collapse" }, [...complaints, `the tab ${view.tab} is not stored here`]];
    adopt(view);
    const request = requestOf(link);
    const instead = this.#settle(this.#tabs[view.tab], request);
    if (this.#isSubstitute(request)) this.#askedQuery = problemPairs?.length ? String(new URLSearchParams(problemPairs)) : base.problem.link.query;
    const left = complaints.length ? `Left out of the link: ${complaints.slice(0, 8).join("; ")}. The other settings apply.` : "";
    this.#notify([left, instead].filter(Boolean).join(" "));
    this.#pins = [...new Set(pinned)];
    this.#events.push({ type: "Cue", t: Number(view.t ?? 0), clock: setting("clock"), playing: !view.t });
  }

  #set(name, text) {
    const [tab, { settings, problem }] = [setting("tab"), this.#choice];
    delete this.#errors[name];
    if (name === "preset") {
      const base = this.#tabs.collapse[this.#catalogue.presets[text]] ?? this.#choice;
      this.#open({ base, given: {}, view: { tab }, pinned: this.#pins, complaints: [] });
    } else if (name === "tab") this.#change(this.#tabs[tab], {}, this.#askedQuery ?? problem.link.query);
    else if (name === "settings") this.#notify("That change needs the solver.");
    else if (!(name in settings)) return;
    else if (one(`.slider[data-control="${name}"]`) && !Number.isFinite(numberIn(text))) this.#errors[name] = `${name} must be a number, not '${short(text)}'`;
    else {
      const { line } = this.#neighbours[name];
      const best = nearest(line, { [name]: text }, []).settings[name];
      const query = new URLSearchParams(problem.link.query);
      if (!["boundary", "named_potential"].includes(name) && !(name in host.assets.view)) query.set(name.replaceAll("_", "-"), text);
      this.#change(line.filter((choice) => choice.settings[name] === best), { [name]: text }, String(query));
    }
  }

  // `query` describes the problem that the change asks for. The address keeps it, if a reload would then show the same.
  #change(choices, given, query) {
    const request = { inherited: this.#choice.settings, given, insistedOn: [] };
    this.#notify(this.#settle(choices, request));
    if (!this.#isSubstitute(request)) return;
    const reloaded = nearestTo(this.#tabs[setting("tab")], requestOf(readLink(query, this.#catalogue, this.#tabs.collapse)));
    if (reloaded.problem === this.#choice.problem) this.#askedQuery = query;
  }

  // Whether another problem is shown than the one that was asked for.
  #isSubstitute(request) {
    return unmet(this.#choice, request).some((name) => !(name in host.assets.view));
  }

  // Takes the nearest of the choices, and returns what there is to say of that.
  #settle(choices, request) {
    this.#choice = nearestTo(choices, request);
    [this.#neighbours, this.#errors, this.#askedQuery] = [neighbours(this.#tabs[setting("tab")], this.#choice), {}, null];
    const [changes, wanted] = [unmet(this.#choice, request), wantedBy(request)];
    const phrase = (name) => (name === "drawing" ? "another drawing" : `${labelOf(name)} = ${short(this.#choice.settings[name])}, not ${short(wanted[name])}`);
    return changes.length ? `This is the nearest that is stored here: ${changes.map(phrase).join("; ")}.` : "";
  }

  #controlStates() {
    const { problem, settings } = this.#choice;
    const ofLab = Object.keys(settings).filter((name) => name in host.assets.view).map((name) => ({ name, text: settings[name], hidden: false, disabled: false }));
    const values = (choices, name) => [...new Set(choices.filter((each) => each.problem.isStop).map((each) => Number(each.settings[name])))].sort((a, b) => a - b);
    return [...problem.states, ...ofLab].map((state) => {
      const { name } = state;
      if (!(name in settings)) return { ...state, needs_solver: Object.keys(state.options).length < 2 };
      const [{ line, group }, own] = [this.#neighbours[name], { ...state, type: "ControlState", error: this.#errors[name] ?? "" }];
      own.needs_solver = !state.disabled && line.every((choice) => choice.settings[name] === state.text);
      if (!one(`.slider[data-control="${name}"]`)) return own;
      const ends = values([...group, ...line], name);
      return { ...own, stops: values(line, name), span: ends.length > 1 ? [ends[0], ends.at(-1), "any"] : [ends[0] - 1, ends[0] + 1, "any"] };
    });
  }

  // The address keeps what was asked for, so that it can be opened in the solver.
  #link() {
    const { query, fragment } = this.#askedQuery ? { query: this.#askedQuery, fragment: "" } : this.#choice.problem.link;
    const pins = this.#pins.map(({ link }) => new URLSearchParams({ pin: link.query }));
    return { type: "ProblemLink", query: [query, ...pins].join("&"), fragment };
  }

  #mainView() {
    const { answers: own } = this.#choice.problem;
    const isInside = isPenrose() || setting("clock") === "centre";
    const shown = { run: true, boundary: true, interior: isInside, summary: isInside, sky: isSky(), moments: isMoment(), bracket: this.#asked.has("CloseIn") };
    const answers = Object.fromEntries(Object.entries(own).filter(([role]) => shown[role]));
    const failure = (key) => this.answers.failureOf(key);
    const pins = Array(MOST_PINS).fill(null);
    withColours(this.#pins).forEach(({ pin: { pin }, colour }, index) => (pins[colour - 1] = { ...pin, index, has_failed: failure(pin.answer).length > 0 }));
    const warnings = ["run", "interior", "summary", "sky", "moments"].flatMap((role) => failure(answers[role])).slice(0, 1);
    return { type: "Wanted", answers, pins, is_current: true, has_failed: failure(own.run).length > 0, warnings, failed: Object.keys(answers).filter((role) => failure(answers[role]).length) };
  }

  #tell() {
    const [tab, { study }, shared] = [setting("tab"), this.#choice, this.#catalogue.answers];
    const [main, figures] = [this.#mainView(), shared[`${tab} figures`]];
    for (const [role, key] of Object.entries(shared)) {
      if (key === figures || role === `stars of ${setting("disc")}` || (role.startsWith("cover") && this.#asked.has("AskCovers"))) this.#lasting.set(role, key);
    }
    if (study) this.#lasting.set(tab, study);
    const keys = [...Object.values(main.answers), ...main.pins.map((pin) => pin?.answer), ...this.#lasting.values()].filter(Boolean);
    const [warnings, isBusy] = [[figures, study].flatMap((key) => this.answers.failureOf(key)).slice(0, 1), !this.answers.has(study)];
    const status = study && { type: "StudyStatus", name: tab, answer: study, progress: warnings.length ? "Stopped." : isBusy ? "Fetching…" : "Done.", is_busy: isBusy, has_failed: warnings.length > 0, warnings };
    const state = [{ type: "Kept", keys }, ...this.#controlStates(), this.#link(), main, status].filter(Boolean);
    const news = state.filter((message) => {
      const [key, text] = [`${message.type} ${message.name}`, JSON.stringify(message)];
      return this.#told.get(key) !== text && this.#told.set(key, text);
    });
    // A lab cannot be drawn without its figures, even if the visitor has left its tab since.
    const hasFigures = (name) => this.answers.has(shared[`${name} figures`]) && !this.answers.failureOf(shared[`${name} figures`]).length;
    const tooEarly = Object.keys(this.#tabs).filter((name) => !hasFigures(name)).map((name) => this.#lasting.get(name));
    this.answers.want(figures ?? main.answers.run, keys.filter((key) => !tooEarly.includes(key)));
    deliver([...news, ...this.#events.splice(0)]);
  }
}
