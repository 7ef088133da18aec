"""A run as something to watch: snapshots at a steady pace, in batches that the browser keeps and plays."""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace

import numpy as np

from solver import Fate, Problem, Recording, Snapshot, Stop
from solver.model import FIELD_SYMBOLS
from solver.runs import Evolution, describe_fate, run_cautions

from ..server.advice import cautions_html
from . import curves
from .packets import Message
from .plot import Plot

FRAMES = 160
_COEFFICIENT_STEPS_PER_LOOK = 500_000  # about ten milliseconds
_LOOKS_PER_EXTRA_SNAPSHOT = 20
_MOST_EDGES = 400
_SCALARS = ("t", "tau", "mass", "compactness", "peak_radius", "mass_error")


def paced_snapshots(
    problem: Problem, frames: int, after: Snapshot | None = None
) -> Iterator[Snapshot | None]:
    """Like `evolve`, but never silent for long: None, or now and then an extra snapshot, comes in between."""
    evolution = Evolution(replace(after, problem=problem) if after else problem)
    latest, cells, looks = (after.t, after.cells, 0) if after else (-math.inf, problem.cells, 0)
    for until in np.linspace(0, problem.t_end, frames + 1):
        while latest < until:
            steps = 8 + _COEFFICIENT_STEPS_PER_LOOK // (cells * (problem.degree + 1))
            snapshot = evolution.advance(until, most_steps=steps)
            looks = 0 if snapshot.t >= until or snapshot.stop else (looks + 1) % _LOOKS_PER_EXTRA_SNAPSHOT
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


def outcome(recording: Recording, *, complete: bool) -> Message:
    last, since = recording.snapshots[-1], recording.unresolved_from
    return {
        "complete": complete,
        "name": last.fate.value if last.resolved else "unresolved",
        "text": describe_fate(last),
        "unresolved_from": since,
        "warnings": cautions_html(run_cautions(last, since)),
        "can_continue": last.stop is Stop.FINISHED and 2 * last.t <= last.problem.limit("t_end").high,
    }


def batch(snapshots: Iterable[Snapshot], problem: Problem, plots: Sequence[Plot] = ()) -> Message:
    """Each column holds its frames one after another; `points` and `edge_counts` say how long each is."""
    snapshots, window = list(snapshots), (0.0, problem.radius)
    errors: dict[str, str] = {}
    rows = [
        curves.profiles(each, curves.sample_radii(each, window, curves.COARSE), plots, errors)
        for each in snapshots
    ]
    meshes = [curves.edges_in(each, window) for each in snapshots[: None if problem.adaptive else 1]]
    meshes = [edges[:: len(edges) // _MOST_EDGES + 1] for edges in meshes]
    about = {
        "radius": problem.radius,
        "t_end": problem.t_end,
        "cells": problem.cells,
        "amplitude": problem.amplitude,
    }
    # Runs that differ only in amplitude share the marks on its slider.
    others = [getattr(problem, field.name) for field in fields(problem) if field.name != "amplitude"]
    about["family"] = hash(tuple(others)) % 2**50
    message: Message = {
        "kind": "frames",
        "about": about | {"symbol": FIELD_SYMBOLS[problem.field]},
        "errors": errors,
        "points": [len(row["r"]) for row in rows],
    }
    if snapshots:
        message |= {
            "scalars": {name: np.array([getattr(each, name) for each in snapshots]) for name in _SCALARS},
            "formed": [each.fate is Fate.COLLAPSES and each.trapped_mass for each in snapshots],
            "profiles": curves.joined(rows),
            "rays": np.array([each.rays for each in snapshots], np.float32),
            "edge_counts": [len(edges) for edges in meshes],
            "edges": np.concatenate(meshes, dtype=np.float32),
        }
    return message
