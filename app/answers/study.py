"""What the page's studies share: results that come one by one, and a report that is drawn after each."""

import html
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any, ClassVar

from typing_extensions import override

from collapse_lab.solver import Problem
from collapse_lab.solver.common import Lines
from collapse_lab.solver.model import LabWarning, problem_warnings
from collapse_lab.solver.studies import Trial

from ..plots.figure import Drawing, Figure
from ..plots.for_browser import for_browser
from ..server.pools import QUICK_POOL, STUDY_POOL
from ..state.view import View
from .messages import FigureDrawing, FigureSet, StudyReport, Tap
from .packets import pack
from .question import Piece, Question
from .warnings import shown

_REDRAW_SECONDS = 0.2
OWN_MESH = {"degree": 7, "cells": 8, "adaptive": True, "t_end": 0, "dt": None}


def drawn(figure: Figure, drawing: Drawing, map_view: str = "") -> FigureDrawing:
    """Return the message that fills a figure with a drawing, and empties its other layers."""
    parts: Any = vars(drawing) | {"layers": {name: drawing.layers.get(name) for name in figure.layers}}
    return FigureDrawing(figure.name, **parts, map=map_view)


def findings_html(lines: Lines, cost: str) -> str:
    """Return a study's findings as HTML, under a heading that gives their cost."""

    def row(label: str, value: str) -> str:
        own, bracket, aside = html.escape(value).partition(" (")
        aside = f' <span class="muted">({aside}</span>' if bracket else ""
        return f"<dt>{html.escape(label)}</dt><dd>{own}{aside}</dd>"

    rows = "".join(row(*each) for each in lines)
    return f'<h2>Findings <span>{cost}</span></h2><dl class="findings">{rows}</dl>'


class Study(Question):
    """The question behind one of the tabs. Its result is the list of the study's results so far.

    Its fields after `problem` have the names of settings of the view.
    """

    problem: Problem

    pool = STUDY_POOL
    name: ClassVar[str]
    figures: ClassVar[Sequence[Figure]]
    is_slow: ClassVar[bool] = False  # it takes ten seconds or more
    chooses: ClassVar[tuple[str, ...]] = tuple(OWN_MESH)  # for itself, so their controls are hidden
    marks: ClassVar[
        tuple[str, ...]
    ] = ()  # those of them that its figures mark, whose controls therefore stay

    @classmethod
    def asked(cls, problem: Problem, view: View) -> "Study":
        """Return the question for these settings. The study's own mesh lets more visitors share it."""
        mesh = {name: value for name, value in OWN_MESH.items() if name in cls.chooses}
        return cls(problem.varied(**mesh), *(getattr(view, name) for name in cls.settings()))

    @classmethod
    def settings(cls) -> list[str]:
        """Return the names of the view's settings that this study takes."""
        return [each.name for each in fields(cls)[1:]]

    @property
    def varied(self) -> tuple[str, ...]:
        """The settings of the problem for which the study tries values of its own."""
        return ()

    def topic(self) -> list[Any]:
        """Return all that the findings depend on, which leaves out where a search merely starts."""
        values = vars(self.problem) | {name: getattr(self, name) for name in self.settings()}
        chosen = (*self.chooses, *self.varied)
        names = [each.name for each in (*fields(Problem), *fields(self)[1:]) if each.name not in chosen]
        return [self.problem.amplitude < 0, *(values[name] for name in names)]

    def paused_instant(self, view: View) -> Question | None:
        """Return the question for the frame at which the view is paused, if the study has such frames."""
        return None

    def subject(self) -> str:
        """Return a sentence that says what is being studied."""
        raise NotImplementedError

    def results(self) -> Iterable[Any]:
        """Run the study, and yield its results one by one."""
        raise NotImplementedError

    def drawings(self, results: list[Any]) -> list[FigureDrawing]:
        """Return the study's figures, filled with the results so far."""
        raise NotImplementedError

    def table(self, name: str, results: list[Any]) -> str:
        """Return the CSV file of this name, or nothing if its results are not there yet."""
        raise NotImplementedError

    def assumptions(self) -> list[LabWarning]:
        """Return the warnings that are known before the study starts."""
        return problem_warnings(self.problem)

    def html(self, results: list[Any]) -> dict[str, str]:
        """Return the tab's texts for the results so far, by the names of their places."""
        return {}

    def placeholders(self) -> dict[str, str]:
        """Return what each of the study's boxes shows while it is empty."""
        return {}

    def figures_in_use(self, results: list[Any]) -> Sequence[Figure]:
        """Return those of the tab's figures that these settings and results have a use for."""
        return self.figures

    def frames(self, result: Any) -> bytes:
        """Return the messages that a result adds for good, which are not drawn again with the next."""
        return b""

    def conclude(self, results: list[Any]) -> list[LabWarning]:
        """Return the warnings that are known only at the end, or raise the reason why the study failed."""
        return []

    def trials(self, results: list[Any]) -> list[tuple[str, Trial]]:
        """Return the runs that can be opened in the main view, each with a label."""
        return []

    def tapped(self, tap: Tap, results: list[Any]) -> Trial | None:
        """Return the run that a click in one of the figures means, if there is one."""
        return None

    @override
    def pieces(self) -> Iterator[Piece]:
        results, warnings = list[Any](), self.assumptions()

        def report(*, is_final: bool = False, is_draft: bool = True) -> Piece:
            trials = [f"{label}: {each.outcome}" for label, each in self.trials(results * is_final)]
            words = (self.subject(), shown(*warnings), self.html(results), self.placeholders(), trials)
            unused = [each.name for each in self.figures if each not in self.figures_in_use(results)]
            return Piece(
                pack(StudyReport(self.name, *words, unused), *self.drawings(results)), results[:], is_draft
            )

        yield report()
        reported_at = 0.0
        for result in self.results():
            results.append(result)
            if frames := self.frames(result):
                yield Piece(frames, results[:])
            if frames or time.monotonic() > reported_at + _REDRAW_SECONDS:
                yield report()
                reported_at = time.monotonic()
        yield report(is_final=True)
        warnings += self.conclude(results)
        yield report(is_final=True, is_draft=False)


class StudyFigures(Question):
    """They take a second to render, so they come only when their tab is opened."""

    study: type[Study]

    pool, needs_kernels = QUICK_POOL, False

    @override
    def pieces(self) -> Iterator[Piece]:
        yield Piece(pack(FigureSet(self.study.name, [*map(for_browser, self.study.figures)])))
