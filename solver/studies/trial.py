"""One run, taken only as far as its fate."""

from dataclasses import dataclass
from typing import Any

from solver.evolution import Evolution
from solver.problem import LIMITS, Problem
from solver.snapshot import Fate, Snapshot, Stop

# A high degree on few base cells is the quickest way to a fate.
STUDY_MESH = {"degree": 7, "cells": 8}
_RADII_TO_DECIDE = 40


@dataclass(frozen=True)
class Trial:
    problem: Problem
    fate: Fate
    resolved: bool
    black_hole_mass: float | None
    t: float
    mass_error: float
    stop: Stop | None

    @classmethod
    def ending_in(cls, last: Snapshot) -> "Trial":
        return cls(
            last.problem, last.fate, last.resolved, last.black_hole_mass, last.t, last.mass_error, last.stop
        )

    @property
    def outcome(self) -> str:
        """The fate, or "unresolved"."""
        return self.fate.value if self.resolved else "unresolved"


def for_study(problem: Problem, **changes: Any) -> Problem:
    """The same data on the studies' adaptive mesh, with time enough to decide; then `changes`."""
    t_end = min(_RADII_TO_DECIDE * problem.radius, LIMITS["t_end"].high)
    return problem.replace(**{**STUDY_MESH, "adaptive": True, "t_end": t_end, **changes})


def run_trial(problem: Problem) -> Trial:
    return Trial.ending_in(Evolution(problem, until_decided=True).advance(problem.t_end))
