"""What the controls show for a problem."""

from functools import lru_cache
from typing import Any

from collapse_lab.solver import Problem
from collapse_lab.solver.model import (
    FIELD_SYMBOLS,
    PROFILES,
    describe_data,
    describe_mesh,
    named_potential,
    preset_name,
)

from ..state.parameters import PRESET_LABELS, PROBLEM_PARSERS
from ..state.parsers import text_of
from .messages import PinnedRun

_FAMILY_FORMULAS = {"tanh": "A tanh(s (r - c))", "gaussian": "A r^2 exp(-s^2 (r - c)^2)"}


@lru_cache(maxsize=64)
def problem_controls(problem: Problem) -> dict[str, dict[str, Any]]:
    """Return the state of each control for a problem: its text, its options and whether it is disabled."""
    states: Any = {name: {"text": text_of(getattr(problem, name))} for name in PROBLEM_PARSERS}
    for name in ("steepness", "center"):
        states[name]["disabled"] = not problem.uses(name)
    known = preset_name(problem)
    presets = PRESET_LABELS | ({} if known else {"": "Your own settings"})
    states["preset"] = {"text": known or "", "options": presets}
    states["profile"]["options"] = {
        name: label for name, label in PROFILES.items() if name != "table" or problem.table
    }
    states["formula"]["text"] = problem.formula or _FAMILY_FORMULAS.get(problem.profile, "")
    states["formula"]["hidden"] = bool(problem.drawing) or problem.profile == "star"
    states["steepness"]["hidden"] = states["center"]["hidden"] = problem.profile == "star"
    states["perturbation"]["hidden"] = problem.profile != "star" and not problem.perturbation
    states["inflow"]["placeholder"] = f"as at t = 0, in {FIELD_SYMBOLS[problem.field]}'s units"
    states["inflow"]["hidden"] = problem.open or problem.mirror
    name = problem.potential.strip().lower() if problem.potential else "none"
    is_own = bool(problem.potential) and not named_potential(problem.potential)
    states["named_potential"] = {"text": "own" if is_own else name}
    states["potential"] |= {"hidden": not problem.potential, "placeholder": "none"}
    states["coupling"]["hidden"] = not problem.uses("coupling")
    states["dt"]["placeholder"] = "automatic"
    states["boundary"] = {"text": "open" if problem.open else "mirror" if problem.mirror else "fixed"}
    states["boundary"]["disabled"] = problem.slice != "cone"
    states["momentum"]["hidden"] = problem.slice in ("cone", "isotropic") and problem.momentum is None
    states["momentum"]["placeholder"] = (
        "the table's: Pi" if problem.table and problem.table.momentum else "at rest; or a formula, or ingoing"
    )
    return states


def pinned_run(pin: Problem, answer: str, index: int = 0, has_failed: bool = False) -> PinnedRun:
    """Return the message that labels a pinned run, in the legend and on its button."""
    mesh = [f"k={pin.degree}", f"N={pin.cells}", *(["adaptive"] if pin.adaptive else [])]
    mesh += [f"dt={pin.dt:g}"] if pin.dt else []
    data = describe_data(pin, without=("center", "radius")).removeprefix(pin.formula or pin.profile)
    parts = [*data.replace(" = ", "=").split(", ")[1:], *mesh]
    label = f"✕ A={pin.amplitude:.4g} s={pin.steepness:.3g} k={pin.degree} N={pin.cells}"
    return PinnedRun(
        answer, index, parts, has_failed, label, f"Unpin {describe_data(pin)}; {describe_mesh(pin)}."
    )
