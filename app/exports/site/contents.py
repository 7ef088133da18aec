"""What a site holds, and the catalogue from which static/js/site/ answers in Python's place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
import param

from collapse_lab.solver import Problem
from collapse_lab.solver.model import PRESETS, LabWarning
from collapse_lab.solver.studies import SkyFrame

from ...answers.controls import pinned_run, problem_controls
from ...answers.main_view import checks_of, pictures_of, run_of
from ...answers.messages import (
    Catalogue,
    ControlState,
    Failure,
    Interior,
    Message,
    ProblemLink,
    SkyFrames,
    StoredProblem,
    StoredStudy,
)
from ...answers.moments import Moments, no_moments
from ...answers.packets import deflated, pack
from ...answers.question import Given, Question
from ...answers.sky import Stars
from ...answers.studies import STUDIES
from ...answers.study import Study, StudyFigures
from ...answers.warnings import shown
from ...plots.fates import COLOURINGS
from ...state.links import problem_link
from ...state.parsers import text_of
from ...state.view import DEFAULTS, PARTS, PENROSE_COLOURS, SKIES, VIEW_PARSERS, View, ViewSettings

USUAL_VIEW = View(**DEFAULTS)
WITH_SKY = View(**DEFAULTS | {"disc": "sky"})
WITH_PICTURES = View(**DEFAULTS | {"disc": "sky", "diagram": "conformal"})
_SHARE_OF_FRAMES = 0.5  # in the runs that sliders lead to, which are most of a site's size
_MESH = ("degree", "cells", "adaptive")
_NOT_STORED = "{} of these settings is not stored here. It needs the solver."
_NO_CURVES = dict.fromkeys(SkyFrame._fields[1:], np.empty(0))
_ABSENT = {
    "interior": Given(pack(Interior(_NOT_STORED.format("The Penrose diagram")))),
    "moments": Given(pack(no_moments(_NOT_STORED.format("A moment of time")))),
    "sky": Given(
        pack(
            SkyFrames(
                0,
                _NOT_STORED.format("The sky"),
                "",
                [],
                [],
                _NO_CURVES,
            )
        )
    ),
}


def answer_file(packets: Iterable[bytes], failure: LabWarning | None) -> bytes:
    """Return the content of an answer's file: its packets, and then any reason why it failed."""
    return b"".join(packets) + (pack(Failure(shown(failure))) if failure else b"")


def _choices() -> dict[str, list[str]]:
    declared: Any = {name: ViewSettings.param[name] for name in VIEW_PARSERS}
    switches = {name: ["0", "1"] for name, each in declared.items() if isinstance(each, param.Boolean)}
    lists = {
        name: [*map(text_of, each.objects)] for name, each in declared.items() if hasattr(each, "objects")
    }
    return switches | lists | {"show": [*PARTS]}


@dataclass
class _Held:
    group: int
    is_stop: bool
    answers: dict[str, Question]


@dataclass
class Contents:
    """The problems and the studies that a site holds. The site opens on the first problem."""

    title: str = ""
    subject: str = ""
    opening: str = ""
    source: str = ""
    problems: dict[Problem, _Held] = field(default_factory=dict)
    studies: list[tuple[Study, View]] = field(default_factory=list)
    answers: dict[str, Question] = field(default_factory=dict)  # that belong to no problem
    steps: dict[str, Sequence[Problem]] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)

    def add(
        self,
        problem: Problem,
        view: View = USUAL_VIEW,
        beside: Problem | None = None,
        *,
        is_stop: bool = True,
        **own: Question,
    ) -> None:
        """Add all that a view shows of a problem, or the `own` answers in place of those.

        The sliders lead to it from the problem that it is `beside`.
        """
        group = self.problems[beside].group if beside in self.problems else len(self.problems)
        held = self.problems.setdefault(problem, _Held(group, is_stop, {}))
        run = run_of(problem)
        run = replace(run, frames=round(_SHARE_OF_FRAMES * run.frames)) if beside else run
        usual = {"run": run} | pictures_of(problem, view) | checks_of(problem, view)
        usual |= {"summary": None} if beside else {}  # a caption, which takes longer than all the rest
        if usual["moments"]:  # one answer has to serve with either diagram, and those beside are many
            usual["moments"] = Moments(
                problem, not beside or view.diagram in PENROSE_COLOURS, 2 if beside else 1
            )
        held.answers = {role: each for role, each in usual.items() if each} | held.answers | own
        if view.disc in SKIES:
            self.answers[f"stars of {view.disc}"] = Stars(view.disc)
        if view.tab != "collapse":
            self._add_study(STUDIES[view.tab].asked(problem, view), view)

    def _add_study(self, study: Study, view: View) -> None:
        self.answers[f"{study.name} figures"] = StudyFigures(STUDIES[study.name])
        if not any(
            type(other) is type(study) and other.topic() == study.topic() for other, _ in self.studies
        ):
            views = [*COLOURINGS] if getattr(study, "map", "") == "mass" else [view.map]
            self.studies += [(study, View(**vars(view) | {"map": each})) for each in views]

    def _answers_of(self, problem: Problem) -> dict[str, Question]:
        """Return a problem's questions by role. Pictures have their own mesh, so they can be borrowed."""
        held, pictures = self.problems[problem], ("interior", "summary", "sky", "moments")
        first, lender = [*self.problems.items()][held.group]
        if any(
            getattr(first, each.name) != getattr(problem, each.name)
            for each in fields(problem)
            if each.name not in _MESH
        ):
            lender = held
        return (
            _ABSENT | {role: each for role, each in lender.answers.items() if role in pictures} | held.answers
        )

    def questions(self) -> list[Question]:
        """Return every question that the site must answer, each once."""
        own = [each for problem in self.problems for each in self._answers_of(problem).values()]
        everything = (*own, *(study for study, _ in self.studies), *self.answers.values())
        return [*{each.key: each for each in everything}.values()]

    def _stored_studies(self) -> list[StoredStudy]:
        """Return the catalogue's entry for each study, with all the problems that it is the answer for."""
        stored = [
            StoredStudy(
                study.name, study.key, {name: text_of(getattr(view, name)) for name in study.settings()}, []
            )
            for study, view in self.studies
        ]
        kinds = {
            (each.tab, *each.view.values()): view
            for each, (_, view) in zip(stored, self.studies, strict=True)
        }
        topics = [study.topic() for study, _ in self.studies]
        for place, problem in enumerate(self.problems):
            asked = {kind: STUDIES[kind[0]].asked(problem, view).topic() for kind, view in kinds.items()}
            for each, topic in zip(stored, topics, strict=True):
                each.problems += [place] * (asked[each.tab, *each.view.values()] == topic)
        return stored

    def catalogue(self) -> bytes:
        """Return the packed catalogue, from which the browser finds each answer."""
        places = {problem: place for place, problem in enumerate(self.problems)}
        presets = {name: places[problem] for name, problem in PRESETS.items() if problem in places}
        states: dict[str, tuple[int, ControlState]] = {}  # most are the same for many problems

        def place_of(name: str, state: dict[str, Any]) -> int:
            if name == "preset":
                kept = {*presets, state["text"]}
                state = state | {
                    "options": {key: label for key, label in state["options"].items() if key in kept}
                }
            return states.setdefault(repr((name, state)), (len(states), ControlState(name, **state)))[0]

        def stored(problem: Problem, held: _Held) -> StoredProblem:
            controls = [place_of(*each) for each in problem_controls(problem).items()]
            keys = {role: question.key for role, question in self._answers_of(problem).items()}
            link, pin = ProblemLink(*problem_link(problem)), pinned_run(problem, keys["run"])
            return StoredProblem(controls, link, pin, keys, held.group, held.is_stop)

        problems = [stored(*each) for each in self.problems.items()]
        catalogue = Catalogue(
            self.title,
            self.subject,
            [state for _, state in states.values()],
            problems,
            self._stored_studies(),
            {role: question.key for role, question in self.answers.items()},
            presets,
            {name: [places[each] for each in step] for name, step in self.steps.items()},
            _choices(),
            self.opening,
            self.source,
        )
        return deflated(pack(catalogue, *self.messages))
