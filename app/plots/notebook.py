"""`solver.plot`: the page's own figures of any result, as HoloViews objects."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh

import solver
from solver.spacetime import Continuation, conformal_diagram
from solver.studies import (
    ConvergencePoint,
    Inside,
    Signal,
    Sky,
    Steering,
    SweepPoint,
    Threshold,
    for_continuation,
)

from . import (
    conformal,
    diagram,
    disc,
    errors,
    fates,
    history,
    overlay,
    profile,
    scaling,
    signal,
    zoom,
)
from .figure import Drawing, Figure
from .sky import sky_at

Choices = dict[Figure, Callable[[], Drawing]]
_SKY_SIZE = (720, 450)
_ON_REQUEST = ("conformal", "compactness", "mass_aspect", "times_compactness", "times_mass_aspect")


def _penrose(problem: solver.Problem) -> Drawing:
    journey = Continuation(for_continuation(problem))
    if journey.has_broken_off:
        raise ValueError(journey.failure)
    return conformal.draw_conformal(conformal_diagram(journey))


def _of_snapshot(snapshot: solver.Snapshot) -> Choices:
    profiles = {
        figure: partial(profile.draw_profile, snapshot, name)
        for name, figure in profile.PROFILE_FIGURES.items()
    }
    return {disc.DISC: partial(disc.draw_disc, snapshot), **profiles}


def _of_recording(run: solver.Recording) -> Choices:
    some = list(dict.fromkeys(run.at(run.snapshots[-1].t * quarter / 4) for quarter in range(5)))
    return {
        disc.DISC: partial(disc.draw_disc, run.snapshots[-1]),
        diagram.DIAGRAM: partial(diagram.draw_diagram, run),
        history.HISTORY: partial(history.draw_history, run),
        **{figure: partial(overlay.draw_overlay, some, name) for name, figure in overlay.OVERLAYS.items()},
        conformal.CONFORMAL: lambda: _penrose(run.problem),
    }


def _of_sweep(points: list[SweepPoint]) -> Choices:
    # By index, which is how the tiles are placed; a grid that is not complete yet is filled in evenly.
    def axis(name: str) -> list[float]:
        known = {getattr(point, f"{name}_index"): getattr(point.trial.problem, name) for point in points}
        first, last = min(known), max(known)
        ratio = (known[last] / known[first]) ** (1 / (last - first or 1))
        return [known.get(index, known[first] * ratio ** (index - first)) for index in range(last + 1)]

    return {fates.FATES: fates.Tiling(points, axis("amplitude"), axis("steepness")).drawing}


def _choices(result: Any) -> Choices:
    drawers: dict[Figure, Callable[[Any], Drawing]]
    match result:
        case solver.Problem():
            return _of_snapshot(next(solver.evolve(result, times=[0])))
        case solver.Snapshot():
            return _of_snapshot(result)
        case solver.Recording() if result.snapshots:
            return _of_recording(result)
        case Inside():
            return {conformal.CONFORMAL: partial(_penrose, result.problem)}
        case Threshold():
            drawers = dict(scaling.DRAWERS)
        case Steering():
            drawers = {zoom.ZOOM_DISC: zoom.draw_zoom_disc, zoom.ZOOM_FIELD: zoom.draw_zoom_field}
            drawers |= {zoom.NUDGES: zoom.draw_nudges}
        case Signal():
            drawers = dict(signal.DRAWERS)
        case ConvergencePoint() | SweepPoint():
            return _choices([result])
        case [ConvergencePoint(), *_]:
            drawers = {
                figure: partial(errors.draw_errors, quantity=name) for name, figure in errors.ERRORS.items()
            }
        case [SweepPoint(), *_]:
            return _of_sweep(result)
        case [solver.Snapshot(), *_]:
            return _of_recording(solver.Recording(result))
        case [*_, Threshold() | Steering() | Signal() as last]:
            return _choices(last)
        case Iterable() if not isinstance(result, list | str):
            return _choices(list(result))
        case _:
            raise ValueError(
                f"there is no plot of {type(result).__name__}: give a problem, a run or a study's results"
            )
    return {figure: partial(draw, result) for figure, draw in drawers.items()}


@cache
def _prepare_notebook() -> None:
    """Only where HoloViews would show nothing otherwise, and with the backend that is chosen already."""
    if not any(hv.Store.render(hv.Curve([]))):
        hv.extension(hv.Store.current_backend, logo=False, inline=True)


def _sky(result: solver.Snapshot | Sky) -> Any:
    t = result.time if isinstance(result, Sky) else result.t
    options = {"frame_width": _SKY_SIZE[0], "frame_height": _SKY_SIZE[1], "xaxis": None, "yaxis": None}
    return hv.RGB(sky_at(result.problem, t, _SKY_SIZE)).opts(
        backend="bokeh", title=f"The sky at t = {t:g}", **options
    )


def plot(result: Any, *names: str) -> Any:
    _prepare_notebook()
    last = result.snapshots[-1] if isinstance(result, solver.Recording) and result.snapshots else result
    if isinstance(last, Sky) or ("sky" in names and isinstance(last, solver.Snapshot)):
        others = [name for name in names if name != "sky"]
        return _sky(last) + plot(result, *others) if others else _sky(last)
    choices = {figure.name: (figure, draw) for figure, draw in _choices(result).items()}
    if unknown := [name for name in names if name not in choices]:
        raise ValueError(f"figures must be among {', '.join(choices)}, not {unknown[0]!r:.40}")
    drawn = [
        (choices[name][0], choices[name][1]())
        for name in names or choices
        if names or name not in _ON_REQUEST or len(choices) == 1
    ]
    parts = [figure.holoviews(drawing) for figure, drawing in drawn if drawing.x]
    if not parts:
        raise ValueError("this result has nothing to plot yet")
    return parts[0] if len(parts) == 1 else hv.Layout(parts).opts(shared_axes=False).cols(2)
