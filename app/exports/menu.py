"""What the Share menu's buttons make."""

from collections.abc import Iterator, Sequence

from collapse_lab.solver import Problem, for_study
from collapse_lab.solver.model import ANY
from collapse_lab.solver.studies import USUAL_GAZE

from ..answers.messages import Export
from ..plots.profile_plot import Plot
from ..server.jobs import Progress
from ..state.parsers import several
from ..state.view import SKIES, View
from . import clip, shape, sky, standalone


def export(order: Export, problem: Problem, view: View, plots: Sequence[Plot]) -> Iterator[Progress]:
    """Start the export that an order names, and return its steps of progress."""
    if order.name == "run.html":
        return standalone.page(
            problem, several(ANY.parsed, "amplitudes", order.amplitudes), order.title, plots, view
        )
    if order.name == "sky.mp4":
        look = view.disc if view.disc in SKIES else "sky"
        return sky.clip_of_sky(problem, order.title, height=1080, gaze=view.gaze or USUAL_GAZE, look=look)
    if order.name == "shape.mp4":
        return shape.clip_of_shape(problem, order.title, turn=view.turn)
    if order.name == "echoes.mp4":
        return clip.of_echoes(for_study(problem), order.title)
    return clip.of_run(problem, order.title)
