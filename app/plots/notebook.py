"""`solver.plot`: the page's own figures of any result, as HoloViews objects."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any
from warnings import warn

import holoviews as hv

import solver
from solver.spacetime import Conformal, Continuation, conformal_diagram
from solver.studies import (
    ConvergencePoint,
    Inside,
    Signal,
    Sky,
    Steering,
    SweepPoint,
    Threshold,
    for_continuation,
    sky_at,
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
    staircase,
    zoom,
)
from .figure import Drawing, Figure
from .filled import filled, side_by_side

Choices = dict[str, Callable[[], Any]]
_SKY_SIZE = (720, 450)


def _drawn(
    figure: Figure, draw: Callable[..., Drawing], *arguments: Any, **options: Any
) -> Callable[[], Any]:
    return lambda: filled(figure, drawing) if (drawing := draw(*arguments, **options)).x else None


def _each(drawers: dict[Figure, Any], result: Any) -> Choices:
    return {figure.name: _drawn(figure, draw, result) for figure, draw in drawers.items()}


def _of_inside(problem: solver.Problem) -> Choices:
    @cache
    def computed() -> Conformal:
        if (continuation := Continuation(for_continuation(problem))).has_broken_off:
            raise ValueError(continuation.failure)
        return conformal_diagram(continuation)

    return {
        name: _drawn(conformal.CONFORMAL, lambda colour: conformal.draw_conformal(computed(), colour), colour)
        for name, colour in (("conformal", "conformal"), ("conformal_curvature", "curvature"))
    }


def _of_sky(problem: solver.Problem, t: float) -> Choices:
    def picture(look: str) -> Any:
        (width, height), bare = _SKY_SIZE, {"title": f"The sky at t = {t:g}", "xaxis": None, "yaxis": None}
        sky = hv.RGB(sky_at(problem, t, _SKY_SIZE, look))
        sky.opts(backend="matplotlib", aspect=width / height, fig_inches=7, **bare)
        return sky.opts(backend="bokeh", frame_width=width, frame_height=height, **bare)

    return {look: partial(picture, look) for look in ("sky", "sky_grid")}


def _of_snapshot(snapshot: solver.Snapshot) -> Choices:
    choices = {"disc": _drawn(disc.DISC, disc.draw_disc, snapshot)}
    choices |= {
        name: _drawn(each, profile.draw_profile, snapshot, name)
        for name, each in profile.PROFILE_FIGURES.items()
    }
    choices["disc_u_tilde"] = _drawn(disc.DISC, disc.draw_field_disc, snapshot)
    return choices | _of_sky(snapshot.problem, snapshot.t) | _of_inside(snapshot.problem)


def _of_recording(run: solver.Recording) -> Choices:
    some = list(dict.fromkeys(run.at(run.snapshots[-1].t * quarter / 4) for quarter in range(5)))
    choices = _of_snapshot(run.snapshots[-1]) | {
        "diagram": _drawn(diagram.DIAGRAM, diagram.draw_diagram, run)
    }
    choices |= {
        f"diagram_{name}": _drawn(diagram.DIAGRAM, diagram.draw_diagram, run, name)
        for name in ("u_tilde", "log_g")
    }
    choices["history"] = _drawn(history.HISTORY, history.draw_history, run)
    return choices | {
        each.name: _drawn(each, overlay.draw_overlay, some, name) for name, each in overlay.OVERLAYS.items()
    }


def _of_sweep(points: list[SweepPoint]) -> Choices:
    # By index, which is how the tiles are placed; a grid that is not complete yet is filled in evenly.
    def axis(name: str) -> list[float]:
        known = {getattr(point, f"{name}_index"): getattr(point.trial.problem, name) for point in points}
        first, last = min(known), max(known)
        ratio = (known[last] / known[first]) ** (1 / (last - first or 1))
        return [known.get(index, known[first] * ratio ** (index - first)) for index in range(last + 1)]

    tiling = fates.Tiling(points, axis("amplitude"), axis("steepness"))
    row = [point for point in points if point.steepness_index == points[0].steepness_index]
    choices = {
        name: _drawn(fates.FATES, tiling.drawing, times=name != "fates") for name in ("fates", "fates_time")
    }
    return choices | {"staircase": _drawn(staircase.STAIRCASE, staircase.draw_staircase, row)}


def choices_of(result: Any) -> tuple[Choices, Iterable[str]]:
    """All of a result's figures, and those that are shown unless others are named."""
    match result:
        case solver.Problem():
            return choices_of(next(solver.evolve(result, times=[0])))
        case solver.Snapshot():
            return _of_snapshot(result), ("disc", "u_tilde", "g_tilde", "g")
        case solver.Recording() if result.snapshots:
            return _of_recording(result), (
                "disc",
                "diagram",
                "history",
                "times_u_tilde",
                "times_g_tilde",
                "times_g",
            )
        case Inside():
            return _of_inside(result.problem), ["conformal"]
        case Sky():
            return _of_sky(result.problem, result.time), ["sky"]
        case Threshold() | Signal():
            return (own := _each((signal if isinstance(result, Signal) else scaling).DRAWERS, result)), own
        case Steering():
            return _each(zoom.DRAWERS, result), ("zoom_disc", "zoom_field", "nudges")
        case [ConvergencePoint(), *_]:
            return (
                own := {
                    each.name: _drawn(each, errors.draw_errors, result, q)
                    for q, each in errors.ERRORS.items()
                }
            ), own
        case [SweepPoint(), *_]:
            return _of_sweep(result), ["fates"]
        case ConvergencePoint() | SweepPoint():
            return choices_of([result])
        case [solver.Snapshot(), *_]:
            return choices_of(solver.Recording(result))
        case [*_, Threshold() | Steering() | Signal() as last]:
            return choices_of(last)
        case Iterable() if not isinstance(result, list | str):
            return choices_of(list(result))
    raise ValueError(
        f"there is no plot of {type(result).__name__}: give a problem, a run or a study's results"
    )


@cache
def _prepare_notebook() -> None:
    """Only where HoloViews would show nothing otherwise, and with the backend that is chosen already."""
    if not any(hv.Store.render(hv.Curve([]))):
        hv.extension(hv.Store.current_backend, logo=False, inline=True)


def figures_of(result: Any, *names: str) -> Any:
    choices, usual = choices_of(result)
    if unknown := [name for name in names if name not in choices]:
        raise ValueError(f"figures must be among {', '.join(choices)}, not {unknown[0]!r:.40}")
    parts = {name: choices[name]() for name in names or usual}
    if all(part is None for part in parts.values()):
        raise ValueError("this result has nothing to plot yet")
    for name in (name for name in names if parts[name] is None):
        warn(f"this result has nothing to show in the figure {name}", stacklevel=4)
    return side_by_side([part for part in parts.values() if part is not None])


def plot(result: Any, *names: str) -> Any:
    _prepare_notebook()
    return figures_of(result, *names)
