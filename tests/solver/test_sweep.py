from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from collapse_lab import solver
from collapse_lab.solver.studies.trial import run_trial

PROBLEM = solver.for_study(solver.preset("example3"))
AMPLITUDES, STEEPNESSES = [0.0005, 0.001, 0.003, 0.005, 0.008], [0.5, 0.7, 1.0, 1.5]


def by_place(points):
    return {(point.amplitude_index, point.steepness_index): point.trial for point in points}


@pytest.fixture(scope="module")
def local():
    return by_place(solver.sweep(PROBLEM, AMPLITUDES, STEEPNESSES))


def test_every_point_has_its_fate(local):
    assert len(local) == 20
    assert (local[0, 0].outcome, local[0, 0].black_hole_mass) == ("disperses", None)
    assert local[4, 1].outcome == "collapses" and local[4, 1].black_hole_mass == pytest.approx(3.95, abs=0.1)
    assert all(
        t.black_hole_mass_error <= 1e-4 * t.black_hole_mass for t in local.values() if t.black_hole_mass
    )


def test_a_coarse_grid_comes_first():
    with ThreadPoolExecutor(1) as executor:
        order = list(
            by_place(solver.sweep(PROBLEM.replace(t_end=0.1), AMPLITUDES, STEEPNESSES, executor=executor))
        )
    assert order[:2] == [(0, 0), (4, 0)] and set(order[2:6]) == {(0, 2), (2, 0), (2, 2), (4, 2)}


def test_undecided_and_unresolved_runs_are_not_given_a_fate():
    coarse = solver.preset("example2", degree=1, cells=20)
    assert next(solver.sweep(coarse, [1.0], [0.2])).trial.outcome == "unresolved"
    assert next(solver.sweep(PROBLEM.replace(t_end=1), [0.003], [0.7])).trial.outcome == "undecided"


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_gives_the_local_results(local):
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        victim = psutil.Process(cluster.workers[0].pid)
        points = solver.sweep(PROBLEM, AMPLITUDES, STEEPNESSES, executor=client.get_executor(pure=False))
        early = [next(points), next(points)]
        victim.kill()
        everything = [*early, *points]
    assert len(everything) == 20 and by_place(everything) == local


@pytest.mark.parametrize("distance", [-1e-2, -1e-8, 1e-8, 1e-5, 1e-3, 1e-2, 1])
def test_a_map_is_as_right_as_its_own_tolerance_however_near_the_threshold(distance, reference):
    problem = PROBLEM.replace(amplitude=reference["critical"]["example3_amplitude"] * (1 + distance))
    trial, full = (
        next(solver.sweep(problem, [problem.amplitude], [problem.steepness])).trial,
        run_trial(problem),
    )
    assert (trial.problem, trial.fate) == (problem, full.fate) and trial.mass_error <= problem.tolerance
    assert trial.black_hole_mass == pytest.approx(full.black_hole_mass, abs=trial.black_hole_mass_error)
    assert (trial == full) == (abs(distance) < 1e-4)  # only there is the looser mesh not enough
