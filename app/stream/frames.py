"""A run as something to watch: snapshots at a steady pace, in batches that the browser keeps and plays."""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from solver import Fate, Problem, Recording, Snapshot, Stop
from solver.common import Array
from solver.model import FIELD_SYMBOLS
from solver.runs import Evolution, describe_fate, run_warnings

from ..server.warnings import warnings_html
from . import curves
from .packets import Message
from .plot import Plot

FRAMES = 160
_MOST_FRAMES, _FRAMES_PER_RADIUS = 480, 20  # at a mirror, where a bounce takes two or three radii
_PLAY_SECONDS, _RADII_PER_SECOND = 12, 1.2
_CLOSE_UP = 0.025  # of b: with the peak of 2m/r further in, frames follow the steps and not the time
_STEPS_PER_CLOSE_UP, _MOST_CLOSE_UPS = 24, 300
_COEFFICIENT_STEPS_PER_LOOK = 500_000  # about ten milliseconds
_LOOKS_PER_EXTRA_SNAPSHOT = 20
_MOST_EDGES = 400
_SCALARS = ("t", "tau", "mass", "compactness", "peak_radius", "mass_error")


def frames_for(problem: Problem) -> int:
    crossings = problem.t_end / problem.radius if problem.boundary.closing_time else 0
    return int(np.clip(_FRAMES_PER_RADIUS * crossings, FRAMES, _MOST_FRAMES))


def is_close_up(snapshot: Snapshot) -> bool:
    """Whether strong gravity is at work on a scale that the usual view would not show."""
    is_small = snapshot.peak_radius < _CLOSE_UP * snapshot.problem.radius
    return snapshot.problem.adaptive and is_small and 0.1 < snapshot.compactness < 0.9999


def paced_snapshots(
    problem: Problem, frames: int, after: Snapshot | None = None
) -> Iterator[Snapshot | None]:
    """Like `evolve`, but never silent for long: None, or now and then an extra snapshot, comes in between."""
    evolution = Evolution(replace(after, problem=problem) if after else problem)
    latest, cells, looks = (after.t, after.cells, 0) if after else (-math.inf, problem.cells, 0)
    is_near, close_ups = False, 0
    for until in np.linspace(0, problem.t_end, frames + 1):
        while latest < until:
            steps = 8 + _COEFFICIENT_STEPS_PER_LOOK // (cells * (problem.degree + 1))
            if problem.adaptive and close_ups < _MOST_CLOSE_UPS:
                steps = min(steps, _STEPS_PER_CLOSE_UP * (1 if is_near else 5))
            snapshot = evolution.advance(until, most_steps=steps)
            is_near = is_close_up(snapshot) and close_ups < _MOST_CLOSE_UPS
            close_ups += is_near
            looks = (
                0
                if snapshot.t >= until or snapshot.stop or is_near
                else (looks + 1) % _LOOKS_PER_EXTRA_SNAPSHOT
            )
            yield None if looks or (snapshot.t <= latest and not snapshot.stop) else snapshot
            if snapshot.stop:
                return
            latest, cells = max(latest, snapshot.t), snapshot.cells


def for_a_while(snapshots: Iterator[Snapshot | None], seconds: float) -> tuple[list[Snapshot], bool]:
    """The next few snapshots, and whether there are more."""
    taken, deadline = [], time.thread_time() + seconds
    for snapshot in snapshots:
        taken += [snapshot] if snapshot else []
        if time.thread_time() > deadline:
            return taken, True
    return taken, False


def family_of(problem: Problem) -> tuple[Any, ...]:
    """All that a threshold depends on."""
    others = (
        getattr(problem, each.name) for each in fields(problem) if each.name not in ("amplitude", "t_end")
    )
    return (problem.amplitude < 0, *others)


def outcome(recording: Recording, *, complete: bool) -> Message:
    last, since = recording.snapshots[-1], recording.unresolved_from
    return {
        "complete": complete,
        "name": last.fate.value if last.resolved else "unresolved",
        "text": describe_fate(last),
        "unresolved_from": since,
        "warnings": warnings_html(run_warnings(last, since)),
        "can_continue": last.stop is Stop.FINISHED and 2 * last.t <= last.problem.limit("t_end").high,
    }


def _radii(snapshot: Snapshot) -> Array:
    radius, inner = snapshot.problem.radius, 8 * snapshot.peak_radius
    r = curves.sample_radii(snapshot, (0, radius), curves.COARSE)
    return np.union1d(r, np.linspace(0, inner, curves.COARSE[0])) if inner < radius / 4 else r


def batch(snapshots: Iterable[Snapshot], problem: Problem, plots: Sequence[Plot] = ()) -> Message:
    """Each column holds its frames one after another; `points` and `edge_counts` say how long each is."""
    snapshots, window = list(snapshots), (0.0, problem.radius)
    errors: dict[str, str] = {}
    rows = [curves.profiles(each, _radii(each), plots, errors) for each in snapshots]
    meshes = [curves.edges_in(each, window) for each in snapshots[: None if problem.adaptive else 1]]
    meshes = [edges[:: len(edges) // _MOST_EDGES + 1] for edges in meshes]
    about = {
        "radius": problem.radius,
        "t_end": problem.t_end,
        "cells": problem.cells,
        "seconds": max(_PLAY_SECONDS, problem.t_end / problem.radius / _RADII_PER_SECOND * problem.mirror),
        "amplitude": problem.amplitude,
    }
    # Runs that differ only in amplitude share the marks on its slider.
    about["family"] = hash(family_of(problem)) % 2**50
    message: Message = {
        "kind": "frames",
        "about": about | {"symbol": FIELD_SYMBOLS[problem.field]},
        "errors": errors,
        "points": [len(row["r"]) for row in rows],
    }
    if snapshots:
        message |= {
            "scalars": {name: np.array([getattr(each, name) for each in snapshots]) for name in _SCALARS},
            "bounces": [each.bounces for each in snapshots],
            "close_up": [bool(is_close_up(each)) for each in snapshots],
            "formed": [each.fate is Fate.COLLAPSES and each.trapped_mass for each in snapshots],
            "profiles": curves.joined(rows),
            "rays": np.array([each.rays for each in snapshots], np.float32),
            "edge_counts": [len(edges) for edges in meshes],
            "edges": np.concatenate(meshes, dtype=np.float32),
        }
    return message
