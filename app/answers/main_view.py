"""The questions behind the main view, for a visitor and for whoever answers them ahead of one."""

from collections.abc import Iterator

from collapse_lab.solver import Problem, Recording
from collapse_lab.solver.runs import frames_for

from ..plots.profile_plot import Plot
from ..server import limits
from ..state.sliders import Span, positions
from ..state.view import PENROSE_COLOURS, SKIES, View, shows_moment
from .interior import TimeLeft, WayInside
from .moments import Moments
from .question import Question
from .run import BoundaryCheck, Run
from .sky import Sky

RUN_BYTES = limits.HISTORY_BYTES * 2 // 3


def run_of(problem: Problem, plots: tuple[Plot, ...] = (), start: Recording | None = None) -> Run:
    """Return the question for a problem's run, with the usual number of frames."""
    return Run(problem, frames_for(problem), plots, RUN_BYTES, start)


def _is_inside(view: View) -> bool:
    return view.diagram in PENROSE_COLOURS or view.clock == "centre"


def pictures_of(problem: Problem, view: View) -> dict[str, Question | None]:
    """Return the questions for the pictures that a view shows beside the run, by their roles."""
    return {
        "interior": WayInside(problem) if _is_inside(view) else None,
        "sky": Sky(problem) if view.disc in SKIES else None,
        "moments": Moments(problem, view.diagram in PENROSE_COLOURS) if shows_moment(view) else None,
    }


def checks_of(problem: Problem, view: View) -> dict[str, Question | None]:
    """Return the questions that can wait until the visitor has paused, by their roles."""
    return {
        "boundary": BoundaryCheck(problem) if problem.boundary.is_checked else None,
        "summary": TimeLeft(problem) if _is_inside(view) else None,
    }


def neighbours_of(problem: Problem, span: Span, view: View, plots: tuple[Plot, ...]) -> Iterator[Question]:
    """Yield the questions for the amplitude slider's nearest positions, beginning with the nearest."""
    amplitudes = [each for each in positions(span, problem.amplitude) if each != problem.amplitude]
    for amplitude in amplitudes[: 2 * limits.AHEAD]:
        near = problem.varied(amplitude=amplitude)
        yield run_of(near, plots)
        yield from filter(None, pictures_of(near, view).values())
