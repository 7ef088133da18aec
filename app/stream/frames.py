"""A run as something to watch: snapshots at a steady pace, in batches that the browser keeps and plays."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from solver import Fate, Problem, Recording, Snapshot, Stop
from solver.common import Array
from solver.model import FIELD_SYMBOLS
from solver.runs import describe_fate, is_close_up, run_warnings

from ..plots import curves
from ..plots.profile_plot import Plot
from ..server.warnings import warnings_html
from .packets import Message

FRAMES = 160
_PLAY_SECONDS, _RADII_PER_SECOND = 12, 1.2
_MOST_EDGES = 400
_SCALARS = ("t", "tau", "mass", "compactness", "peak_radius", "mass_error")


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
