"""Draws any result with the page's own figures, as HoloViews objects, for `collapse_lab.plot`."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any
from warnings import warn

import holoviews as hv
import numpy as np

from collapse_lab import solver
from collapse_lab.solver.common import Array
from collapse_lab.solver.runs import evolve, solve
from collapse_lab.solver.spacetime import Conformal, Continuation, conformal_diagram
from collapse_lab.solver.studies import (
    USUAL_PAIR,
    ConvergencePoint,
    Inside,
    Signal,
    Sky,
    Steering,
    SweepPoint,
    Threshold,
    cells_of,
    for_continuation,
    measure_costs,
    own_equilibrium,
    reference_for,
    sky_at,
    star_family,
)

from . import (
    cells,
    disc,
    fates,
    history,
    method_history,
    moments,
    overlay,
    profile,
    scaling,
    signal,
    staircase,
    sweeps,
    zoom,
)
from .conformal import CONFORMAL, draw_conformal
from .costs import COSTS, draw_costs
from .diagram import DIAGRAM, draw_diagram
from .errors import ALL_ERRORS, ERRORS, draw_errors
from .figure import Drawing, Figure
from .filled import filled, side_by_side
from .potential import POTENTIAL, draw_potential
from .shape import Surface, smooth_picture
from .stars import FIGURES, draw_stars

Choices = dict[str, Callable[[], Any]]
_SKY_SIZE, _SKIES = (720, 450), ("sky", "sky_grid")
_FEWEST_RINGS = 20
_PROFILES = ("u_tilde", "g_tilde", "g")
_OF_A_RUN = ("disc", "diagram", "history", *(f"times_{name}" for name in _PROFILES))
_DRAWERS: dict[type, Any] = {Threshold: scaling.DRAWERS, Signal: signal.DRAWERS}
_DRAWERS[Steering] = zoom.DRAWERS


def _drawn(figure: Figure, draw: Callable[..., Drawing], *arguments: Any) -> Callable[[], Any]:
    return lambda: filled(figure, drawing) if (drawing := draw(*arguments)).x else None


def _of_inside(problem: solver.Problem) -> Choices:
    @cache
    def diagram() -> Conformal:
        if (continuation := Continuation(for_continuation(problem))).has_broken_off:
            raise ValueError(continuation.failure)
        return conformal_diagram(continuation)

    colour = partial(_drawn, CONFORMAL, lambda name: draw_conformal(diagram(), name))
    return {"conformal": colour("conformal"), "conformal_curvature": colour("curvature")}


def _as_image(pixels: Array, title: str) -> Any:
    (height, width, _), bare = pixels.shape, {"title": title, "xaxis": None, "yaxis": None}
    image = hv.RGB(pixels).opts(backend="matplotlib", aspect=width / height, fig_inches=7, **bare)
    return image.opts(backend="bokeh", frame_width=width, frame_height=height, **bare)


def _sky(problem: solver.Problem, t: float, look: str) -> Any:
    return _as_image(sky_at(problem, t, _SKY_SIZE, look), f"The sky at t = {t:g}")


def _shape(problem: solver.Problem, t: float) -> Any:
    assumed = "" if problem.first_cone else " (any grey part is assumed)"
    return _as_image(moments.shape_at(problem, t, _SKY_SIZE), f"The shape of space at t = {t:g}{assumed}")


def _of_moment(moment: solver.Moment) -> Choices:
    def shape() -> Any:
        known = np.argsort(moment.r)[: np.isfinite(moment.height).sum()]
        if len(known) < _FEWEST_RINGS or moment.r[known[0]] > 0:
            return None
        density = moments.log_density(moment.energy_density[known])
        surface = Surface(moment.r[known], moment.height[known], density, np.inf)
        pixels = smooth_picture(surface, float(density.max()), _SKY_SIZE)
        return _as_image(pixels, f"The shape of space at τ = {moment.tau:g}")

    figures = moments.MOMENT_FIGURES.items()
    return {each.name: _drawn(each, moments.draw_moment, moment, name) for name, each in figures} | {
        "shape": shape
    }


def _among_stars(problem: solver.Problem, against: str) -> Drawing:
    perturbed = solve(problem.varied(t_end=0))
    return draw_stars(star_family(problem), own_equilibrium(problem), perturbed.mass, against)


def _of_method(snapshot: solver.Snapshot) -> Choices:
    """Return the figures of a snapshot's cells, and those of what accuracy costs for its data."""
    own = cache(partial(cells_of, snapshot))
    reference = cache(lambda: reference_for(snapshot.problem).at(snapshot.t))
    costs = cache(lambda: [*measure_costs(snapshot.problem)])

    def against_reference(layers_of: Callable[..., Any]) -> Drawing:
        return cells.along_radius(snapshot, layers_of(snapshot, own(), reference()))

    def of_metric(name: str) -> Drawing:
        return cells.along_radius(snapshot, sweeps.metric_layers(snapshot, own())[name])

    drawers: list[Any] = [
        (cells.POLYNOMIALS, against_reference, cells.polynomial_layers),
        (cells.ERROR, against_reference, cells.error_layers),
        (cells.MODES, cells.draw_modes, snapshot),
        *((figure, of_metric, figure.name) for figure in (*sweeps.SWEEPS.values(), sweeps.BOUNDS)),
        *((figure, lambda name: draw_costs(costs(), name), name) for name, figure in COSTS.items()),
    ]
    return {each[0].name: _drawn(*each) for each in drawers}


def _of_method_over_time(run: solver.Recording) -> Choices:
    def draw(figure: Figure) -> Drawing:
        reference = reference_for(run.problem).at if figure is method_history.MASS else lambda t: None
        instants = [method_history.instant_of(each, reference(each.t)) for each in run.snapshots]
        return method_history.DRAWERS[figure](instants, run.snapshots[-1].t)

    return {figure.name: _drawn(figure, draw, figure) for figure in method_history.DRAWERS}


def _of_snapshot(snapshot: solver.Snapshot) -> Choices:
    choices = {"disc": _drawn(disc.DISC, disc.draw_disc, snapshot)}
    choices["disc_u_tilde"] = _drawn(disc.DISC, disc.draw_field_disc, snapshot)
    for name, figure in profile.PROFILE_FIGURES.items():
        choices[name] = _drawn(figure, profile.draw_profile, snapshot, name)
    choices |= {look: partial(_sky, snapshot.problem, snapshot.t, look) for look in _SKIES}
    choices["shape"] = partial(_shape, snapshot.problem, snapshot.t)
    if snapshot.problem.profile == "star":
        for against, figure in FIGURES.items():
            choices[figure.name] = _drawn(figure, _among_stars, snapshot.problem, against)
    return choices | _of_inside(snapshot.problem) | _of_method(snapshot)


def _of_recording(run: solver.Recording) -> Choices:
    some = list(dict.fromkeys(run.at(run.snapshots[-1].t * quarter / 4) for quarter in range(5)))
    choices = _of_snapshot(run.snapshots[-1]) | {"diagram": _drawn(DIAGRAM, draw_diagram, run)}
    choices |= {f"diagram_{name}": _drawn(DIAGRAM, draw_diagram, run, name) for name in ("u_tilde", "log_g")}
    choices["central_field"] = _drawn(history.CENTRAL_FIELD, history.draw_central_field, run)
    choices["potential"] = _drawn(POTENTIAL, draw_potential, run)
    for name, figure in overlay.OVERLAYS.items():
        choices[figure.name] = _drawn(figure, overlay.draw_overlay, some, name)
    return (
        choices | {"history": _drawn(history.HISTORY, history.draw_history, run)} | _of_method_over_time(run)
    )


def _tiling_of(points: list[SweepPoint]) -> fates.Tiling:
    """Place the points by their values, since a user's own axes can come in any order and at any spacing."""

    vary = points[0].vary

    def axis(place: int) -> list[float]:
        values = [*{point.values[place] for point in points}]
        return sorted(values, key=abs if vary == USUAL_PAIR and fates.suits_log_axis(values) else None)

    across, upwards = axis(0), axis(1)
    placed = [
        SweepPoint(across.index(each.values[0]), upwards.index(each.values[1]), each.trial, vary)
        for each in points
    ]
    return fates.Tiling(placed, across, upwards, vary)


def _of_sweep(points: list[SweepPoint]) -> Choices:
    tiling = _tiling_of(points)
    tiles = partial(_drawn, tiling.figure, tiling.drawing)
    row = [point for point in points if point.steepness_index == points[0].steepness_index]
    stairs = _drawn(staircase.STAIRCASE, staircase.draw_staircase, row)
    return {
        "fates": tiles("mass"),
        "fates_time": tiles("time"),
        "fates_charge": tiles("charge"),
        "staircase": stairs,
    }


def choices_of(result: Any) -> tuple[Choices, Iterable[str]]:
    """Return all of a result's figures, and the names of those that are shown unless others are asked for."""
    match result:
        case solver.Problem():
            return choices_of(next(evolve(result, times=[0])))
        case solver.Snapshot():
            return _of_snapshot(result), ("disc", *_PROFILES)
        case solver.Recording() if result.snapshots:
            return _of_recording(result), _OF_A_RUN
        case Inside():
            return _of_inside(result.problem), ["conformal"]
        case solver.Moment():
            return _of_moment(result), [each.name for each in moments.MOMENT_FIGURES.values()]
        case solver.Comparison():
            return {"own_code": _drawn(moments.COMPARISON, moments.draw_comparison, result)}, ["own_code"]
        case Sky():
            return {look: partial(_sky, result.problem, result.time, look) for look in _SKIES}, ["sky"]
        case _ if drawers := _DRAWERS.get(type(result)):
            own = {figure.name: _drawn(figure, draw, result) for figure, draw in drawers.items()}
            return own, [name for name in own if name != "zoom_compactness"]
        case [ConvergencePoint(), *_]:
            own = {each.name: _drawn(each, draw_errors, result, name) for name, each in ALL_ERRORS.items()}
            return own, [each.name for each in ERRORS.values()]
        case [SweepPoint(), *_]:
            return _of_sweep(result), ["fates"]
        case ConvergencePoint() | SweepPoint():
            return choices_of([result])
        case [solver.Snapshot(), *_]:
            return choices_of(solver.Recording(result))
        case [*_, last] if type(last) in _DRAWERS:
            return choices_of(last)
        case Iterable() if not isinstance(result, list | str):
            return choices_of(list(result))
    raise ValueError(
        f"there is no plot of {type(result).__name__}: give a problem, a run or a study's result"
    )


@cache
def _prepare_notebook() -> None:
    """Load HoloViews' extension if it would otherwise show nothing, and keep the chosen backend."""
    if not any(hv.Store.render(hv.Curve([]))):
        hv.extension(hv.Store.current_backend, logo=False, inline=True)


def plot(result: Any, *names: str) -> Any:
    """Draw the named figures of a result side by side, or else its usual ones."""
    _prepare_notebook()
    choices, usual = choices_of(result)
    if unknown := [name for name in names if name not in choices]:
        raise ValueError(f"figures must be among {', '.join(choices)}, not {unknown[0]!r:.40}")
    parts = {name: choices[name]() for name in names or usual}
    if all(part is None for part in parts.values()):
        raise ValueError("this result has nothing to plot yet")
    for name in (name for name in names if parts[name] is None):
        warn(f"this result has nothing to show in the figure {name}", stacklevel=3)
    return side_by_side([part for part in parts.values() if part is not None])
