"""Snapshots as the batches of frames that the browser keeps and plays."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from collapse_lab.solver import Problem, Recording, Snapshot, Stop
from collapse_lab.solver.model import LabWarning, field_symbol, geometry, problem_warnings
from collapse_lab.solver.runs import (
    StageTracker,
    Window,
    describe_fate,
    edges_in,
    frame_radii,
    is_close_up,
    joined_fields,
    sample_radii,
)
from collapse_lab.solver.studies import check_has_threshold, family_of

from ..plots import curves
from ..plots.potential import potential_curve
from ..plots.profile_plot import Plot
from .messages import About, ExactInstant, FrameBatch, Outcome
from .question import digest
from .rounding import rounded
from .warnings import shown

_PLAY_SECONDS, _RADII_PER_SECOND = 12, 1.2
_MOST_EDGES = 400


def outcome(recording: Recording, warnings: list[LabWarning], *, complete: bool) -> Outcome:
    """Return the message that says how a run has turned out so far."""
    last = recording.snapshots[-1]
    name = last.fate.value if last.resolved else "unresolved"
    can_continue = last.stop is Stop.FINISHED and 2 * last.t <= last.problem.limit("t_end").high
    mass, charge = last.black_hole_mass, last.black_hole_charge
    ratio = geometry.charge_ratio(mass, charge) if mass and charge else None
    since = recording.unresolved_from
    return Outcome(complete, name, describe_fate(last), since, shown(*warnings), can_continue, ratio)


def _about(problem: Problem) -> About:
    seconds = max(_PLAY_SECONDS, problem.t_end / problem.radius / _RADII_PER_SECOND * problem.mirror)
    return About(
        radius=problem.radius,
        t_end=problem.t_end,
        cells=problem.cells,
        seconds=seconds,
        amplitude=problem.amplitude,
        family=digest(*family_of(problem)),
        has_threshold=_has_threshold(problem),
        symbol=field_symbol(problem),
        strength="amplitude" if problem.inflow is None or problem.amplitude else "inflow",
        warnings=shown(*problem_warnings(problem)),
        field_mass=problem.matter.rest_frequency,
        potential=potential_curve(problem),
    )


def _has_threshold(problem: Problem) -> bool:
    try:
        check_has_threshold(problem)
    except ValueError:
        return False
    return True


def _instant_scalars(snapshot: Snapshot) -> dict[str, Any]:
    """Return the numbers that the browser shows of an instant, and interpolates between two frames."""
    names = ("tau", "compactness", "mass_error", *snapshot.problem.matter.conserved)
    horizon = snapshot.would_be_horizon
    return {name: getattr(snapshot, name) for name in names} | {
        "horizon": None if math.isnan(horizon) else horizon,  # JSON has no NaN
        **{
            f"{name}_ratio": geometry.charge_ratio(snapshot.mass, getattr(snapshot, name))
            for name in snapshot.problem.matter.charge.conserved
        },
    }


def _frame_scalars(snapshot: Snapshot) -> dict[str, Any]:
    trapped_mass = snapshot.trapped_mass
    return _instant_scalars(snapshot) | {
        "t": snapshot.t,
        "peak_radius": snapshot.peak_radius,
        "bounces": snapshot.bounces,
        "closeUp": is_close_up(snapshot),
        "holeRadius": geometry.schwarzschild_radius(trapped_mass or 0),
        "isMinorHole": geometry.is_minor_hole(snapshot.mass, snapshot.charge, trapped_mass),
    }


def batch(
    snapshots: Sequence[Snapshot],
    problem: Problem,
    plots: Sequence[Plot],
    end: Outcome,
    tracker: StageTracker,
) -> FrameBatch:
    """Return the frames of a run's next snapshots. The tracker has seen the earlier ones."""
    radii, errors = [*map(frame_radii, snapshots)], dict[str, str]()
    columns = curves.built_in(snapshots[0], joined_fields(snapshots, radii))
    if plots:
        columns |= curves.joined(
            [curves.own(*each, plots, errors) for each in zip(snapshots, radii, strict=True)]
        )
    meshes = [edges_in(each, (0, problem.radius)) for each in snapshots[: None if problem.adaptive else 1]]
    meshes = [edges[:: len(edges) // _MOST_EDGES + 1] for edges in meshes]
    rows = [_frame_scalars(each) for each in snapshots]
    scalars = {name: [row[name] for row in rows] for name in rows[0]}
    points = [*map(len, radii)]
    masses = np.split(columns["mass_aspect"], np.cumsum(points)[:-1])
    scalars["stage"] = [*map(tracker.stage_of, snapshots, radii, masses)]
    rays = np.array([each.rays for each in snapshots], np.float32)
    profiles = (points, rounded(columns, points))
    edges = ([*map(len, meshes)], np.concatenate([[], *meshes], dtype=np.float32))
    return FrameBatch(_about(problem), end, errors, scalars, *profiles, rays, *edges)


def exact_instant(key: str, snapshot: Snapshot, window: Window, plots: Sequence[Plot]) -> ExactInstant:
    """Sample one instant finely within a window of radii, for a paused or zoomed view."""
    profiles = curves.profiles(snapshot, sample_radii(snapshot, window), plots, {})
    del profiles["density"]  # the disc is too coarse to need it
    return ExactInstant(key, _instant_scalars(snapshot), profiles, edges_in(snapshot, window))
