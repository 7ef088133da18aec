"""Which problems a site needs, so that its sliders move and its lessons can be followed."""

import re
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlencode

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.studies import family_of

from ...answers.covers import covers
from ...answers.lessons import lessons_message
from ...answers.question import Given
from ...answers.run import OwnThreshold
from ...answers.studies import STUDIES
from ...lessons import CLAIM, Step, load_lessons
from ...server.limits import LESSON_FOLDER, allowed
from ...state.links import read_link, step_link
from ...state.parameters import OPENING
from ...state.view import DEFAULTS, METHOD_VIEWS, SKIES, TABS, View
from . import stops
from .contents import USUAL_VIEW, WITH_PICTURES, Contents


def _view(**values: Any) -> View:
    return View(**DEFAULTS | values)


def _add_near(
    contents: Contents, problem: Problem, changes: Iterable[dict[str, Any]], view: View = USUAL_VIEW
) -> None:
    for change in changes:
        with suppress(ValueError):  # past a limit, where a slider could not stop either
            contents.add(allowed(problem.varied(**change)), view, problem)


def _add_sliders(contents: Contents, problem: Problem, amplitudes: Sequence[float], view: View) -> None:
    """Add the runs for moving each slider by itself, and those that a warning's button may ask for."""
    _add_near(contents, problem, ({"amplitude": each} for each in amplitudes), view)
    _add_near(contents, problem, stops.other_data(problem), view)
    if view.tab == "collapse":
        remedies = [{"adaptive": True}, *[{"open": True}] * problem.boundary.stands_for_open_space]
        _add_near(contents, problem, [*stops.meshes(problem), *remedies])


def _add_closing_in(contents: Contents, problem: Problem) -> None:
    packet, threshold, _ = deque(OwnThreshold(problem).pieces(), maxlen=1)[0]
    for amplitude in stops.near_threshold(threshold):
        contents.add(problem.varied(amplitude=amplitude), WITH_PICTURES, problem, is_stop=False)
    for other in [each for each in contents.problems if family_of(each) == family_of(problem)]:
        contents.add(other, bracket=Given(packet))


def _add_preset(contents: Contents, name: str) -> None:
    """Add a preset with all its views and studies, and the runs that its sliders reach."""
    problem = preset(name)
    everything, _, few = stops.amplitudes(problem)
    for view in (
        *(_view(disc=look) for look in SKIES),
        WITH_PICTURES,
        _view(moment=True),
        *(_view(tab=tab) for tab in STUDIES),
        _view(tab="map", map="staircase"),
        _view(tab="convergence", mesh="uneven"),
        *(_view(tab="method", method=each) for each in METHOD_VIEWS["method"]),
    ):
        contents.add(problem, view)
    _add_sliders(contents, problem, everything, WITH_PICTURES)
    crossed = ({"amplitude": amplitude} | other for amplitude in few for other in stops.other_data(problem))
    _add_near(contents, problem, [*crossed, *stops.meshes(problem, crossed=name.startswith("example"))])
    if problem.profile == "star":
        _add_near(contents, problem, ({"amplitude": each} for each in everything), _view(tab="map"))
        _add_near(
            contents, problem, ({"amplitude": each, "perturbation": 0} for each in everything[::2])
        )  # for a click on it
    if name == OPENING:
        _add_near(contents, problem, ({"amplitude": each} for each in everything), _view(moment=True))
        _add_near(contents, problem, stops.meshes(problem), _view(tab="method"))
        _add_closing_in(contents, problem)


def _add_step(contents: Contents, lesson: str, number: int, step: Step) -> None:
    """Add a lesson's step, with the runs that its sliders, its text and its claims lead to."""
    link = step_link(lesson, number)
    if link.complaints:
        raise ValueError(f"the lesson {lesson!r}, step {number}: {link.complaints[0]}")
    problem, view = link.problem, _view(**link.view)
    contents.steps[f"{lesson} {number}"] = (problem, *view.pins)
    named = [tab for tab in STUDIES if re.search(rf"{TABS[tab]}\W+(tab|lab|shows)", step.text, re.I)]
    for each in (view, WITH_PICTURES, *(_view(tab=tab) for tab in named)):
        contents.add(problem, each)
        _add_near(contents, problem, ({"drawing": stroke} for stroke in stops.strokes(problem)), each)
    if view.tab in METHOD_VIEWS:  # so that the page's button Method, and its other views, lead somewhere
        for tab in METHOD_VIEWS:
            contents.add(problem, _view(tab=tab))
    for pin in view.pins:
        contents.add(pin)
    if view.tab == "method":
        _add_near(contents, problem, stops.for_method(problem), view)
    elif view.tab == "collapse" or not STUDIES[view.tab].asked(problem, view).is_slow:
        _add_sliders(contents, problem, stops.amplitudes(problem)[1 if view.tab == "collapse" else 2], view)
    for _, check in CLAIM.findall(step.text):
        changes = dict(parse_qsl(check.partition("?")[2]))
        claimed = read_link(urlencode(dict(parse_qsl(step.settings)) | changes) or "preset=example1")
        contents.add(claimed.problem, _view(**claimed.view), None if "preset" in changes else problem)


def planned(presets: Sequence[str], lesson_names: Sequence[str] | None) -> Contents:
    """Return the contents of a site with these presets and lessons. None stands for every lesson."""
    contents, (lessons, complaints) = Contents(), load_lessons(LESSON_FOLDER)
    if complaints:
        raise ValueError(complaints[0])
    names = [*lessons] if lesson_names is None else lesson_names
    if unknown := [name for name in names if name not in lessons]:
        raise ValueError(f"--lessons takes {', '.join(lessons)}, not {unknown[0]!r:.40}")
    if not (presets or names):
        raise ValueError("a site needs a preset or a lesson")
    for name in sorted(set(presets), key=lambda name: (name != OPENING, presets.index(name))):
        _add_preset(contents, name)
    lessons = {name: lesson for name, lesson in lessons.items() if name in names}
    for name, lesson in lessons.items():
        for number, step in enumerate(lesson.steps, 1):
            _add_step(contents, name, number, step)
    contents.answers |= {f"cover of {name}": cover for name, cover in covers(lessons).items()}
    contents.messages.append(lessons_message(lessons, []))
    return contents
