"""The results of studies as CSV text."""

from collections.abc import Iterable
from dataclasses import fields

from ..studies.critical.echoes import Echoes
from ..studies.critical.findings import Threshold
from ..studies.method.convergence import ConvergencePoint
from .tables import columns_csv, csv_text


def convergence_csv(points: Iterable[ConvergencePoint]) -> str:
    """Return a row of errors and orders for each run."""
    names = [field.name for field in fields(ConvergencePoint) if field.repr]
    return csv_text([names, *([getattr(point, name) for name in names] for point in points)])


def threshold_csv(threshold: Threshold) -> str:
    """Return a row for each run of a threshold study, with the stage that it belongs to."""
    results = [
        "outcome",
        "black_hole_mass",
        "t",
        "mass_error",
        "black_hole_mass_error",
        "first_trapped_mass",
        "peak_curvature",
    ]
    for trial in threshold.search_trials[:1]:
        results += [f"first_trapped_{name}" for name in trial.problem.matter.charge.conserved]
    results += ["lifetime"] if threshold.until else []
    rows = [
        [
            stage,
            threshold.value_in(trial),
            trial.problem.tolerance,
            *(getattr(trial, name) for name in results),
        ]
        for stage in ("search", "accuracy", "scaling", "curvature")
        for trial in getattr(threshold, f"{stage}_trials")
    ]
    return csv_text([["stage", threshold.vary, "tolerance", *results], *rows])


def echoes_csv(echoes: Echoes) -> str:
    """Return the central field against the centre's time, and against its logarithm."""
    tau = [snapshot.tau for snapshot in echoes.snapshots]
    return columns_csv({"tau": tau, "log_time": echoes.log_time.tolist(), "u_tilde": echoes.u_tilde.tolist()})
