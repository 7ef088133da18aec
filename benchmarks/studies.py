"""The signal and the steered echoes on one core: how long they take, and how near they come."""

import os

from collapse_lab import solver
from collapse_lab.solver.runs.compilation import warm_up
from collapse_lab.solver.studies.published import DELTA, GAMMA, RINGDOWN

_SECH = solver.preset(formula="A sech(r - 5)^2", amplitude=0.5, radius=20)


def signal(title: str, problem: solver.Problem) -> None:
    *_, found = solver.measure_signal(solver.for_study(problem))
    ringing = "no ringing"
    if ring := found.ringdown:
        ringing = f"Mω off by {abs(ring.omega - RINGDOWN):.0e} (states {ring.uncertainty.real:.0e})"
    print(
        f"signal, {title}: {found.seconds:.1f} s, mass {found.final_mass:.6f}, {ringing}, "
        f"tail {found.tail_exponent:.4f} ± {found.tail_exponent_uncertainty:.4f}"
    )


def echoes(title: str, problem: solver.Problem, **changes: float) -> None:
    *_, found = solver.follow_echoes(solver.for_study(problem, **changes))
    print(
        f"echoes, {title}: {found.seconds:.1f} s, γ off by {abs(found.gamma - GAMMA):.0e} (states "
        f"{found.gamma_uncertainty:.0e}), Δ = {found.delta:.9f}, off by {abs(found.delta - DELTA):.0e} "
        f"(states {found.delta_uncertainty:.0e})"
    )


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    warm_up(range(1, 9))
    for amplitude in (0.0015, 0.0025, 0.008):
        signal(f"Example 3 at A = {amplitude}", solver.preset("example3", amplitude=amplitude))
    signal("the shell at A = 0.00223347", solver.preset("shell", amplitude=0.00223347))
    signal("Example 1", solver.preset())
    signal("sech²", _SECH)
    for name in ("example1", "example2", "example3"):
        echoes(name, solver.preset(name))
    echoes("sech²", _SECH)
    echoes("example3, tolerance 1e-7", solver.preset("example3"), tolerance=1e-7)


if __name__ == "__main__":
    main()
