"""What the page shows, and where that disagrees with its address, a lab's Parameters or the solver."""

import math
from functools import lru_cache

from collapse_lab.app.answers.controls import problem_controls
from collapse_lab.app.answers.main_view import run_of
from collapse_lab.app.answers.moments import _FRAMES
from collapse_lab.app.state.links import problem_link, read_link
from collapse_lab.app.state.parameters import PROBLEM_PARSERS
from collapse_lab.app.state.parsers import text_of
from collapse_lab.app.state.pins import pins_by_colour
from collapse_lab.app.state.view import DEFAULTS, PENROSE_COLOURS, SKIES, VIEW_PARSERS, View, shows_moment
from collapse_lab.solver.runs import snapshot_at
from collapse_lab.solver.studies import Film

# An expression for `Tab.get`.
SCREEN = """(() => {
    const all = (selector) => [...lab.querySelectorAll(selector)];
    const textOf = (input) => input.type === "checkbox" ? String(Number(input.checked))
        : input.value.startsWith("≈") ? input.title : input.value;
    const visible = (selector) => all(selector).filter((each) => each.offsetWidth);
    const inputs = visible("[data-control] .input").filter((input) => input.ariaInvalid !== "true");
    const nameOf = (input) => input.closest("[data-control]").dataset.control;
    const drawn = (figure, name) => (plot(figure) && data(figure, name)) || null;
    return {
        address: location.search + location.hash, entry: navigation.currentEntry.key,
        controls: Object.fromEntries(inputs.map((input) => [nameOf(input), textOf(input)])),
        tab: lab.dataset.tab, hasLesson: lab.dataset.lessons === "1", status, transport,
        isStale: lab.querySelector("#tab-collapse").dataset.stale === "true",
        isSubstitute: lab.querySelector("#notice p").textContent.includes("nearest that is stored"),
        isMoment: lab.querySelector("#status .mass").title.includes("moment of time"),
        cards: visible("#main-grid > .card").map((card) => card.dataset.figure ?? card.id),
        pins: visible("#pins button").length,
        pinColours: [1, 2, 3, 4].filter((colour) => drawn("history", `pin ${colour}`)),
        lastMass: drawn("history", "live")?.y.at(-1) ?? null,
        centralField: drawn("u_tilde", "live")?.y[0] ?? null,
    };
})()"""


@lru_cache(maxsize=50)
def film_for(problem):
    """Return a problem's moments of time, or None if one of the page's frames cannot be cut from it."""
    try:
        film = Film(problem)
        for time in film.times(_FRAMES):
            film.at(time)
    except ValueError:
        return None
    return film


def is_refused(problem):
    """Return whether the solver refuses a problem, as it does for strong data with a potential."""
    try:
        problem.check_can_run()
    except ValueError:
        return True
    return False


@lru_cache(maxsize=200)
def run_for(problem):
    *_, last = run_of(problem).pieces()
    return last.result


@lru_cache(maxsize=8)
def state_in(address):
    """Return the problem and the view that an address stands for."""
    link = read_link(address)
    return link.problem, View(**DEFAULTS | link.view)


def is_same_state(earlier, later):
    """Return whether a later address stands for the same state as an earlier one.

    The Method tab pauses by itself once its frames have come, so there an address may gain a time.
    """
    (problem, view), (later_problem, later_view) = state_in(earlier), state_in(later)
    if view.tab == "method" and view.t is None:
        view = View(**vars(view) | {"t": later_view.t})
    return (problem, view) == (later_problem, later_view)


def is_same_text(one, other):
    try:
        return one == other or float(one) == float(other)
    except (TypeError, ValueError):
        return False


def _of_controls(screen, problem, view):
    expected = {name: text_of(getattr(view, name)) for name in VIEW_PARSERS}
    if not screen["isSubstitute"]:  # a site's address keeps what was asked for
        expected |= {name: state["text"] for name, state in problem_controls(problem).items()}
    for name, text in screen["controls"].items():
        if name in expected and not is_same_text(text, expected[name]):
            yield f"the control {name} shows {text!r}, and the address {expected[name]!r}"
    shown = (screen["tab"], screen["hasLesson"], screen["pins"])
    if shown != (view.tab, bool(view.lesson), len(view.pins) if view.tab == "collapse" else 0):
        yield f"the tab, the lesson and the pins are {shown}"


def _of_parameters(parameters, problem, view):
    expected = {name: text_of(getattr(problem, name)) for name in PROBLEM_PARSERS}
    expected |= {name: text_of(getattr(view, name)) for name in VIEW_PARSERS}
    expected["pins"] = [[*problem_link(pin)] for pin in view.pins]
    for name, text in expected.items():
        if parameters[name] != text:
            yield f"the Parameter {name} is {parameters[name]!r}, and the address has {text!r}"


def _colours_of_pins_that_run(view):
    return sorted(colour for colour, pin in pins_by_colour(view).items() if not is_refused(pin))


def _of_cards(screen, view):
    pictures = {
        "diagram": "conformal" if view.diagram in PENROSE_COLOURS else "diagram",
        "disc": "sky" if view.disc in SKIES else "shape" if view.disc == "shape" else "disc",
        "history": {"mass": "history", "centre": "central_field"}.get(view.history, view.history),
    }
    can_be_large = [card for card in pictures.values() if card in ("conformal", "sky", "shape")]
    if view.large and can_be_large:
        wanted = pictures[view.large_card] if len(can_be_large) > 1 else can_be_large[0]
        if screen["cards"] != [wanted]:
            yield f"{wanted} should be large, and the cards are {screen['cards']}"
    elif not {*pictures.values()} <= {*screen["cards"]}:
        yield f"the cards are {screen['cards']}"
    elif view.history == "mass" and screen["pinColours"] != _colours_of_pins_that_run(view):
        yield f"the pins are drawn in the colours {screen['pinColours']}"


def _of_numbers(screen, problem, view, is_site):
    status, run = screen["status"], run_for(problem)
    last, time = run.snapshots[-1], min(view.t, screen["transport"]["end"])
    reading = status["tau" if view.clock == "centre" else "t"]
    if reading == "–":
        yield "the numbers are still blank, as after a run that failed"
        return
    if not math.isclose(float(reading), time, rel_tol=3e-3, abs_tol=1e-3):
        yield f"the clock reads {reading}, and the address has {view.t}"
    # A site does not store every moment.
    if not is_site and screen["isMoment"] != bool(shows_moment(view) and film_for(problem)):
        yield f"the numbers are {'' if screen['isMoment'] else 'not '}those of a moment"
    if view.clock == "distant" and screen["isMoment"]:
        film = film_for(problem)
        mass = film.at(min(time, film.end)).mass_aspect[-1]  # the page interpolates between frames
        if not math.isclose(float(status["mass"]), mass, abs_tol=0.05 * run.snapshots[0].mass + 1e-9):
            yield f"the moment's mass is {status['mass']}, and the solver has {mass}"
    elif view.clock == "distant":
        if not (is_site or status.get("exact") == "true"):
            yield "the instant is not exact"
        mass = snapshot_at(run, time).mass
        # A site interpolates between frames.
        if not math.isclose(
            float(status["mass"]), mass, rel_tol=5e-3 if mass < 1e-3 else 1e-5, abs_tol=0.02 * is_site
        ):
            yield f"the mass is {status['mass']}, and the solver has {mass}"
    if status["outcome"] == "hidden":
        if not view.predict:
            yield "the fate is hidden"
    elif status["outcome"] not in (last.fate, "unresolved"):
        yield f"the fate is {status['outcome']}, and the solver has {last.fate}"
    elif "history" in screen["cards"] and not math.isclose(
        screen["lastMass"] or 0, last.mass, rel_tol=1e-6, abs_tol=1e-9
    ):
        yield f"the history ends at {screen['lastMass']}, and the solver at {last.mass}"


def disagreements(screen, parameters):
    """Yield a sentence for each. A site has no `parameters`."""
    problem, view = state_in(screen["address"])
    yield from _of_controls(screen, problem, view)
    if parameters:
        yield from _of_parameters(parameters, problem, view)
    if view.tab != "collapse":
        return
    if not screen["isSubstitute"] and is_refused(problem):
        if "the run failed" not in screen["status"]["fate"]:
            yield f"the fate of refused data is {screen['status']['fate']}"
    elif screen["status"].get("final") != "true" or screen["isStale"] or screen["transport"]["end"] is None:
        yield "the run is not final"
    elif screen["transport"]["playing"] or view.t is None:
        yield f"playback is at {screen['transport']}, and the address has t = {view.t}"
    else:
        yield from _of_cards(screen, view)
        if not screen["isSubstitute"]:
            yield from _of_numbers(screen, problem, view, is_site=not parameters)
