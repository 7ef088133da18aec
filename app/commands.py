"""What each batch command does. Results go to stdout; progress and warnings go to stderr."""

import json
import logging
import sys
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

import solver
from app import wording
from app.playback import watched_snapshots
from solver.compilation import warm_up
from solver.export import csv_text, profiles_csv, write_atomically
from solver.problem import LIMITS
from solver.studies import convergence, reports
from solver.studies.sweep import grid_axes
from solver.studies.sweep_file import SweepTable

_SAVED_FRAMES = 200
_SAVED_BYTES = 200e6
_SCHEDULER_TIMEOUT = 10


def _given(flags: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(flags, name, None)) is not None}


def _problem(flags: Namespace) -> solver.Problem:
    changes = _given(flags, "profile", "formula", "inflow", "adaptive", *LIMITS)
    if flags.profile_file:
        changes["table"] = solver.read_table(flags.profile_file)
    return solver.preset(flags.preset, **changes)


def _study_problem(flags: Namespace) -> solver.Problem:
    return solver.for_study(_problem(flags), **_given(flags, "degree", "cells", "t_end"))


def _check_outputs(flags: Namespace) -> None:
    """Before the work rather than after it, so that no result is lost to a mistyped path."""
    paths = _given(flags, "csv", "save", "profile_file")
    if len({path.resolve() for path in paths.values()}) < len(paths):
        raise ValueError("the same file is named twice, and one use would overwrite the other")
    for path in _given(flags, "csv", "save").values():
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(
                f"cannot write {path}: {'it is a folder' if path.is_dir() else 'no such folder'}"
            )


def _progress(**options: Any) -> tqdm:
    warm_up()
    return tqdm(delay=1, leave=False, mininterval=0.2 if sys.stderr.isatty() else 2, **options)


def _warn(message: str) -> None:
    print(f"collapse-lab: {message}", file=sys.stderr)


def _report(flags: Namespace, result: dict[str, Any], lines: list[tuple[str, str]]) -> None:
    if flags.json:
        print(json.dumps(result, allow_nan=False))
    else:
        width = max(len(label) for label, _ in lines)
        print("\n".join(f"{label:<{width}}  {value}".rstrip() for label, value in lines))


def _write(path: Path | None, text: str) -> None:
    if path:
        write_atomically(path, text.encode())


def run(flags: Namespace) -> int:
    """Evolve one problem and report its final state."""
    problem = _problem(flags)
    _check_outputs(flags)
    recording = solver.Recording(max_bytes=_SAVED_BYTES if flags.save else 0)
    with _progress(
        total=problem.t_end, bar_format="t = {n:.4g} of {total:g} |{bar}| {elapsed}<{remaining}"
    ) as bar:
        for last in watched_snapshots(problem, _SAVED_FRAMES):
            recording.append(last)
            bar.update(last.t - bar.n)

    names = ("t", "tau", "mass", "g_center", "compactness", "peak_radius", "black_hole_mass", "mass_error")
    result = {
        name: getattr(last, name)
        for name in (*names, "resolved", "fate", "stop", "cells", "steps", "seconds")
    }
    lines = [
        ("problem", f"{wording.data(problem)}; {wording.mesh(problem)}"),
        ("t", f"{last.t:g} (the centre's clock reads {last.tau:.6g})"),
        ("mass M_h", f"{last.mass:.9g}"),
        ("max 2m/r", f"{wording.compactness(last)} at r = {last.peak_radius:.6g}"),
        ("fate", wording.fate(last)),
        ("error gauge", wording.gauge(last)),
        ("cost", f"{last.steps} steps, {last.cells} cells, {last.seconds:.3g} s"),
    ]
    _report(flags, result, lines)
    if (since := recording.unresolved_from) is not None:
        _warn(wording.unresolved(problem, since).replace("the adaptive mesh", "--adaptive"))
    if last.stop and last.stop is not solver.Stop.FINISHED:
        _warn(f"Stopped at t = {last.t:g}. {last.stop.message}")
    if flags.csv:
        _write(flags.csv, profiles_csv(last))
    if flags.save:
        solver.save(flags.save, recording)
    return 0


def converge(flags: Namespace) -> int:
    """Measure L2 errors and their orders against the number of cells, for degrees 1 to 5."""
    t = convergence.DEFAULT_TIME if flags.t_end is None else flags.t_end
    study = solver.converge(_problem(flags), t=t, reference_cells=flags.reference_cells)
    _check_outputs(flags)
    with _progress(
        iterable=study, total=len(convergence.DEGREES) * len(convergence.CELLS), unit="run"
    ) as bar:
        began = time.perf_counter()
        points = list(bar)
    notes = [spoiler.message for spoiler in convergence.spoilers_in(points)]
    result: dict[str, Any] = {"t": t, "reference_cells": flags.reference_cells, "cells": convergence.CELLS}
    for name in ("error_u", "error_g", "order_u", "order_g", "spoiler_u", "spoiler_g"):
        result[name] = {k: [getattr(p, name) for p in points if p.degree == k] for k in convergence.DEGREES}

    def column(error: float, order: float | None, spoiler: str | None) -> str:
        return f"{error:<11.3e}{'' if order is None else f'{order:.2f}':<6}{spoiler or '':<12}"

    lines = [("k    N", f"{'error u':<11}{'order':<18}{'error g':<11}order")]
    for p in points:
        columns = column(p.error_u, p.order_u, p.spoiler_u) + column(p.error_g, p.order_g, p.spoiler_g)
        lines.append((f"{p.degree} {p.cells:>4}", columns))
    _report(flags, result | {"notes": notes, "seconds": time.perf_counter() - began}, lines)
    if notes and not flags.json:
        print("", *notes, sep="\n")
    _write(flags.csv, reports.convergence_csv(points))
    return 0


def threshold(flags: Namespace) -> int:
    """Find the amplitude between dispersal and collapse."""
    study = solver.find_threshold(_study_problem(flags), digits=flags.digits, scaling=flags.scaling)
    _check_outputs(flags)
    with _progress(iterable=study, unit=" runs") as bar:
        for found in bar:
            if found.width:
                bar.set_postfix_str(f"A* = {found.amplitude:.14g}, width {found.width:.0e}", refresh=False)
    result = {
        name: getattr(found, name) for name in ("lower", "upper", "accuracy", "runs", "seconds", "failure")
    }
    if flags.scaling:
        scaling, echoes = found.scaling, found.echoes
        result |= {"gamma": scaling and scaling.gamma, "gamma_uncertainty": scaling and scaling.uncertainty}
        result |= {"delta": echoes and echoes.delta, "delta_uncertainty": echoes and echoes.uncertainty}
    _report(flags, result, [*wording.findings(found), ("cost", f"{found.runs} runs, {found.seconds:.3g} s")])
    _write(flags.csv, reports.threshold_csv(found))
    if found.failure:
        _warn(found.failure)
    return 1 if found.failure else 0


@contextmanager
def _executor(scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError('--scheduler needs Dask: run pip install ".[dask]" in the checkout') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with Client(scheduler, timeout=_SCHEDULER_TIMEOUT) as client:
        try:
            yield client.get_executor(pure=False)
        except (CancelledError, KilledWorker) as error:
            raise ValueError(f"the cluster lost a run ({error}): repeat the command to resume") from None


def sweep(flags: Namespace) -> int:
    """Map fates and masses over a grid of amplitude and steepness."""
    problem = _study_problem(flags)
    amplitudes, steepnesses = grid_axes(problem, flags.grid, flags.amplitudes, flags.steepnesses)
    _check_outputs(flags)
    table, outcomes = SweepTable(problem, amplitudes, steepnesses), Counter[str]()
    done = table.resume(flags.csv) if flags.csv else set()
    with (
        _executor(flags.scheduler) as executor,
        _progress(total=len(amplitudes) * len(steepnesses), initial=len(done), unit="run") as bar,
        closing(solver.sweep(problem, amplitudes, steepnesses, executor=executor, skip=done)) as points,
    ):
        if not flags.csv:
            print(csv_text([table.header]), end="")
        for point in points:
            if flags.csv:
                table.append(flags.csv, point)
            else:
                print(csv_text([table.row(point)]), end="", flush=True)
            outcomes[point.trial.outcome] += 1
            bar.update()
    if done:
        outcomes["already in the file"] = len(done)
    _warn("; ".join(f"{outcome}: {count}" for outcome, count in sorted(outcomes.items())))
    return 0
