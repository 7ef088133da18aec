"""The adaptive mesh: its error against time, its cost at late times, and its reliability."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from collapse_lab import solver
from collapse_lab.app.state.sliders import FAMILY_SLIDERS, SLIDERS
from collapse_lab.solver.common.cores import usable_cores
from collapse_lab.solver.runs.compilation import warm_up
from collapse_lab.solver.spacetime.interior.continuation import Continuation
from collapse_lab.solver.studies.trial import for_open_study

_TARGET_ERROR = 1e-6
_SAMPLE_SIZE = 300


def error_against_time() -> None:
    problem = solver.preset(t_end=60)
    truth = solver.solve(problem.replace(adaptive=True, degree=8, tolerance=1e-10)).mass
    meshes = [{"cells": cells} for cells in (200, 800, 3200)]
    meshes += [
        {"adaptive": True, "cells": cells, "tolerance": tolerance}
        for cells in (200, 10)
        for tolerance in (1e-3, 1e-4, 1e-6)
    ]
    quickest = {False: np.inf, True: np.inf}
    print("Example 1 at t = 60, k = 5")
    for mesh in meshes:
        repeats = 5 if mesh["cells"] <= 800 else 1
        final = min(
            (solver.solve(problem.replace(**mesh)) for _ in range(repeats)), key=lambda run: run.seconds
        )
        error = abs(final.mass - truth)
        print(f"  {mesh!s:60} mass error {error:.1e} in {final.seconds:.3f} s")
        if error <= _TARGET_ERROR:
            quickest[final.problem.adaptive] = min(quickest[final.problem.adaptive], final.seconds)
    print(
        f"  uniform over adaptive time, for an error of {_TARGET_ERROR:g}: "
        f"{quickest[False] / quickest[True]:.0f}"
    )


def late_times() -> None:
    for t_end in (100, 1000, 10_000):
        final = solver.solve(solver.preset("example2", adaptive=True, t_end=t_end))
        print(
            f"Example 2 to t = {t_end}: {final.seconds:.2f} s, mass {final.black_hole_mass:.7f}, {final.stop}"
        )


def slider_sample(generator: np.random.Generator) -> solver.Problem:
    profile = str(generator.choice(list(FAMILY_SLIDERS)))
    spans = SLIDERS | FAMILY_SLIDERS[profile]
    values = {name: generator.uniform(low, high) for name, (low, high, _) in spans.items()}
    values |= {name: int(generator.integers(*spans[name][:2], endpoint=True)) for name in ("degree", "cells")}
    return solver.Problem(
        profile=profile, center=generator.uniform(0, values["radius"]), adaptive=True, **values
    )


def reliability() -> None:
    generator = np.random.default_rng(2604)
    with ThreadPoolExecutor(usable_cores()) as pool:
        finals = list(pool.map(solver.solve, [slider_sample(generator) for _ in range(_SAMPLE_SIZE)]))
    print(
        f"resolved at the end: {sum(final.resolved for final in finals)} of {_SAMPLE_SIZE} slider positions"
    )
    print(f"  how they ended: {dict(Counter(str(final.stop) for final in finals))}")
    print(f"  largest mass error: {max(final.mass_error for final in finals):.1e}")
    seconds = [final.seconds for final in finals]
    print(f"  seconds: median {np.median(seconds):.2f}, longest {max(seconds):.1f}")


def implicit_steps() -> None:
    """Long runs, in which they take over, against a hundred times tighter tolerance and a higher degree."""
    generator, errors = np.random.default_rng(19), []
    while len(errors) < 40:
        problem = for_open_study(slider_sample(generator))
        if (usual := solver.solve(problem)).fate is solver.Fate.COLLAPSES:
            truth = solver.solve(problem.replace(degree=8, tolerance=1e-8))
            errors.append(
                (abs(usual.mass / truth.mass - 1), abs(usual.mass - truth.mass) / usual.black_hole_mass_error)
            )
    worst, share = np.max(errors, axis=0)
    print(f"{len(errors)} collapses: mass off by at most {worst:.0e}, {share:.2f} of its stated error")


def interiors() -> None:
    generator, continuations = np.random.default_rng(17), []
    while len(continuations) < 100:
        continuation = Continuation(for_open_study(slider_sample(generator)))
        continuations += [(continuation.failure, continuation.mismatch)] * (
            continuation.exterior.fate is solver.Fate.COLLAPSES
        )
    failures, mismatches = zip(*continuations, strict=True)
    print(f"{failures.count(None)} of 100 reach the singularity; largest mismatch {max(mismatches):.0e}")


def main() -> None:
    warm_up(range(1, 9))
    error_against_time()
    late_times()
    reliability()
    implicit_steps()
    interiors()


if __name__ == "__main__":
    main()
