"""Problems and runs in plain words, for the page, the command line and notebooks alike."""

import math

from solver.final_mass import SETTLED
from solver.problem import Problem
from solver.snapshot import RESOLVED_MASS_ERROR, Fate, Snapshot

FIELD_SYMBOLS = {"u_tilde": "ũ", "phi": "φ", "phi_8pi": "φ"}
FIELD_CONVENTIONS = {"u_tilde": "ũ = √(4π) φ", "phi": "φ with G = 1", "phi_8pi": "φ with 8πG = 1"}
_SYMBOLS = {"amplitude": "A", "steepness": "s", "center": "c", "radius": "b"}

Lines = list[tuple[str, str]]


def number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def measured(value: float, uncertainty: float) -> str:
    """To the uncertainty's first two digits."""
    places = min(max(1 - math.floor(math.log10(uncertainty)), 0), 15) if uncertainty > 0 else 6
    return f"{value:.{places}f} ± {uncertainty:.{places}f}"


def table_of(lines: Lines) -> str:
    width = max((len(label) for label, _ in lines), default=0)
    return "\n".join(f"{label:<{width}}  {value}".rstrip() for label, value in lines)


def right_digits(low: float, high: float) -> str:
    """The digits that both ends round to, if there are three or more, and otherwise the range."""
    for digits in range(6, 2, -1):
        if (text := f"{low:#.{digits}g}") == f"{high:#.{digits}g}":
            return text.removesuffix(".")
    unit = 10.0 ** (math.floor(math.log10(min(high - low, high / 10))) - (high - low > SETTLED * high))
    return f"{max(math.floor(low / unit), 0) * unit:.8g} to {math.ceil(high / unit) * unit:.8g}"


def describe_fate(snapshot: Snapshot) -> str:
    if not snapshot.resolved:
        return "unknown: the run is unresolved"
    if mass := snapshot._final_mass:
        return f"collapses: black hole of mass {right_digits(mass.low, mass.high)}"
    return "disperses" if snapshot.fate is Fate.DISPERSES else "undecided so far"


def describe_compactness(snapshot: Snapshot) -> str:
    """Never rounded up to 1, which Bondi time does not reach."""
    return "> 0.9999" if snapshot.compactness > 0.9999 else f"{snapshot.compactness:.4f}"


def describe_gauge(snapshot: Snapshot) -> str:
    return f"{snapshot.mass_error:.1e}, {'resolved' if snapshot.resolved else 'unresolved'}"


def describe_unresolved(problem: Problem, since: float) -> str:
    remedy = "Raise the degree or tighten the tolerance." if problem.adaptive else "Use the adaptive mesh."
    return (
        f"Unresolved from t = {since:.4g}: the mass is off by more than {RESOLVED_MASS_ERROR:.1%}, "
        f"so do not trust what follows. {remedy}"
    )


def describe_data(problem: Problem, *, without: tuple[str, ...] = ()) -> str:
    """The initial data, leaving out the settings that a study varies."""
    shown = [name for name in _SYMBOLS if name not in without and (name == "radius" or problem.uses(name))]
    parts = [
        problem.formula or problem.profile,
        *(f"{_SYMBOLS[n]} = {getattr(problem, n):.6g}" for n in shown),
    ]
    if problem.field != "u_tilde":
        parts.append(f"as {FIELD_CONVENTIONS[problem.field]}")
    if problem.inflow is not None:
        parts.append(f"inflow {'from a function' if callable(problem.inflow) else problem.inflow}")
    return ", ".join(parts + ["open boundary"] * problem.open)


def describe_mesh(problem: Problem) -> str:
    adaptive = f", adaptive to {problem.tolerance:g}" if problem.adaptive else ""
    return f"k = {problem.degree}, N = {problem.cells}{adaptive}"


def snapshot_lines(last: Snapshot) -> Lines:
    far = (
        [("signal c", f"{last.signal:.6g}"), ("radiated", f"{last.radiated:.4%}")]
        if last.problem.open
        else []
    )
    return [
        ("problem", f"{describe_data(last.problem)}; {describe_mesh(last.problem)}"),
        ("t", f"{last.t:g} (the centre's clock reads {last.tau:.6g})"),
        ("Bondi mass" if far else "mass M_h", f"{last.mass:.9g}"),
        *far,
        ("max 2m/r", f"{describe_compactness(last)} at r = {last.peak_radius:.6g}"),
        ("fate", describe_fate(last)),
        ("error gauge", describe_gauge(last)),
        ("cost", f"{last.steps} steps, {last.cells} cells, {last.seconds:.3g} s"),
    ]
