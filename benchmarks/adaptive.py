"""The adaptive mesh: error against time beside uniform meshes, its overhead, and its reliability."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import solver
from app.state.sliders import FAMILY_SLIDERS, SLIDERS
from solver.compilation import warm_up
from solver.evolution import Evolution
from solver.kernels.refinement import adapt
from solver.kernels.stepping import STEPS_PER_ADAPTATION
from solver.slices import usable_cores

_TARGET_ERROR = 1e-6
_SAMPLE_SIZE = 300


def error_against_time() -> None:
    problem = solver.preset(t_end=60)
    truth = solver.solve(problem.replace(adaptive=True, degree=8, tolerance=1e-10)).mass
    meshes = [{"cells": cells} for cells in (200, 400, 800, 1600, 3200, 6400)]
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


def share_of_adapting(problem: solver.Problem) -> float:
    """An upper bound, from timing the two compiled calls apart: only adapting bears its call's cost."""
    stepper = Evolution(problem)._stepper
    stepper.rules = stepper.rules._replace(adaptive=False)
    stepping = adapting = 0.0
    while stepper.ledger["t"] < 0.99 * problem.t_end:
        began = time.perf_counter()
        stepper.advance(problem.t_end, STEPS_PER_ADAPTATION, land=True)
        stepped = time.perf_counter()
        stepper.ledger["cells"] = adapt(stepper.work, stepper.tables, stepper.rules.criteria, stepper.cells)
        adapted = time.perf_counter()
        stepper.advance(0.0, 0)
        called = time.perf_counter()
        stepping += (stepped - began) - (called - adapted)
        adapting += adapted - stepped
    return adapting / (stepping + adapting)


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
    print(f"  largest gauge: {max(final.mass_error for final in finals):.1e}")
    seconds = [final.seconds for final in finals]
    print(f"  seconds: median {np.median(seconds):.2f}, longest {max(seconds):.0f}")


def main() -> None:
    warm_up()
    error_against_time()
    for name in ("example1", "example2", "example3"):
        share = share_of_adapting(solver.preset(name, adaptive=True, t_end=120))
        print(f"{name}: adapting takes at most {share:.0%} of the run")
    reliability()


if __name__ == "__main__":
    main()
