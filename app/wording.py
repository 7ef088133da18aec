"""Results in plain words, for the page and the command line alike."""

from solver import Fate, Problem, Snapshot
from solver.snapshot import RESOLVED_MASS_ERROR
from solver.studies.threshold import Threshold

# Gundlach, gr-qc/9604019. For display only: no fit sees them.
PUBLISHED_GAMMA, PUBLISHED_DELTA = 0.374, 3.4453


def number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def fate(snapshot: Snapshot) -> str:
    if not snapshot.resolved:
        return "unknown: the run is unresolved"
    if snapshot.fate is Fate.COLLAPSES:
        return f"collapses: black hole of mass {snapshot.black_hole_mass:#.3g}"
    return "disperses" if snapshot.fate is Fate.DISPERSES else "undecided so far"


def compactness(snapshot: Snapshot) -> str:
    """Never rounded up to 1, which Bondi time does not reach."""
    return "> 0.9999" if snapshot.compactness > 0.9999 else f"{snapshot.compactness:.4f}"


def gauge(snapshot: Snapshot) -> str:
    return f"{snapshot.mass_error:.1e}, {'resolved' if snapshot.resolved else 'unresolved'}"


def unresolved(problem: Problem, since: float) -> str:
    remedy = "Raise the degree or tighten the tolerance." if problem.adaptive else "Use the adaptive mesh."
    return (
        f"Unresolved from t = {since:.4g}: the mass is off by more than {RESOLVED_MASS_ERROR:.1%}, "
        f"so do not trust what follows. {remedy}"
    )


def data(problem: Problem, *, without: tuple[str, ...] = ()) -> str:
    """The initial data, leaving out the settings that a study varies."""
    symbols = {"amplitude": "A", "steepness": "s", "center": "c", "radius": "b"}
    shown = [name for name in symbols if name not in without and (name == "radius" or problem.uses(name))]
    values = [f"{symbols[name]} = {getattr(problem, name):.6g}" for name in shown]
    return ", ".join([problem.formula or problem.profile, *values])


def mesh(problem: Problem) -> str:
    adaptive = f", adaptive to {problem.tolerance:g}" if problem.adaptive else ""
    return f"k = {problem.degree}, N = {problem.cells}{adaptive}"


def findings(threshold: Threshold) -> list[tuple[str, str]]:
    """A label and a value for each thing that a threshold study has found so far."""
    found = []
    if threshold.lower is not None:
        found.append(("disperses at A", number(threshold.lower)))
    if threshold.upper is not None:
        found.append(("collapses at A", number(threshold.upper)))
    if threshold.width is not None:
        found.append(("bracket's width", f"{threshold.width:.1e} of A*"))
    if threshold.accuracy is not None:
        found.append(("accuracy", f"{threshold.accuracy:.0e} of A*, by a tighter tolerance"))
    if scaling := threshold.scaling:
        found.append(("γ", f"{scaling.gamma:.4f} ± {scaling.uncertainty:.4f} (published {PUBLISHED_GAMMA})"))
        found.append(("wiggle's period", f"{scaling.period:.2f}"))
    if echoes := threshold.echoes:
        found.append(("Δ", f"{echoes.delta:.4f} ± {echoes.uncertainty:.4f} (published {PUBLISHED_DELTA})"))
    return found
