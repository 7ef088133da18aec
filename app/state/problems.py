"""From one problem to the next, as a visitor means a change."""

from typing import Any

from collapse_lab.solver import Problem
from collapse_lab.solver.model import Change, starting_values

from ..server import limits


def changed(problem: Problem, changes: dict[str, Any], before_table: Problem | None = None) -> Change:
    """Apply a visitor's change. A profile that is chosen from the menu brings its starting values."""
    start = starting_values(problem, changes.get("profile", problem.profile))
    change = problem.changed(changes, starting_values=start, before_table=before_table)
    limits.allowed(change.problem)
    return change
