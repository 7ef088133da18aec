"""The black hole's final mass, and runs that go on long after the horizon has formed."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collapse_lab import solver
from collapse_lab.solver.runs.descriptions import describe_fate, right_digits
from collapse_lab.solver.scheme.kernels.methods import ten_stages
from collapse_lab.solver.studies.published import RINGDOWN

FINAL = json.loads((Path(__file__).parent.parent / "data" / "reference.json").read_text())["final_masses"][
    "values"
]


def trial_of(problem):
    return next(solver.sweep(problem, [problem.amplitude], [problem.steepness])).trial


@pytest.mark.parametrize("row", FINAL, ids=lambda row: str(row["mass"]))
def test_the_mass_is_the_final_one_and_its_error_always_covers_it(row):
    problem = solver.for_study(solver.Problem(**row["problem"]))
    trial = trial_of(problem)
    assert trial.black_hole_mass == pytest.approx(row["mass"], rel=2e-5)
    assert abs(trial.black_hole_mass - row["mass"]) <= trial.black_hole_mass_error <= 1e-4 * row["mass"]
    for mesh in ({}, {"adaptive": False, "degree": 5, "cells": 200}):
        for snapshot in solver.evolve(problem.replace(t_end=trial.t, **mesh), frames=40):
            if snapshot.fate is solver.Fate.COLLAPSES:
                assert abs(snapshot.black_hole_mass - row["mass"]) <= snapshot.black_hole_mass_error


@settings(max_examples=12)
@given(st.floats(0.5, 1.5), st.floats(0.3, 2), st.floats(-0.3, 0.3))
@pytest.mark.slow
def test_the_error_covers_what_an_inflow_has_yet_to_bring(amplitude, steepness, mismatch):
    problem = solver.for_study(
        solver.preset(amplitude=amplitude, steepness=steepness, inflow=amplitude + mismatch)
    )
    *earlier, last = solver.evolve(problem.replace(tolerance=1e-4, t_end=600), frames=150)
    for snapshot in (each for each in earlier if each.black_hole_mass):
        assert abs(snapshot.black_hole_mass - last.mass) <= snapshot.black_hole_mass_error


def test_only_right_digits_are_shown():
    assert [
        right_digits(*ends) for ends in [(1.39531, 1.39538), (1.3884, 1.4136), (2.49999e-7, 2.50001e-7)]
    ] == [
        "1.395",
        "1.388 to 1.414",
        "2.5000e-07",
    ]
    assert describe_fate(
        solver.solve(solver.preset("example2", adaptive=True, t_end=200, cells=20))
    ).endswith(" 1.39535")
    low, high = map(float, describe_fate(solver.solve(solver.preset("example2"))).split()[-3::2])
    assert low < 1.39535 < high


def test_a_run_goes_on_for_ever_at_a_steady_cost(tmp_path):
    snapshots = list(solver.evolve(solver.preset("example2", adaptive=True, cells=20, t_end=3000), frames=6))
    steps = np.diff([snapshot.steps for snapshot in snapshots])
    assert snapshots[-1].stop is solver.Stop.FINISHED and steps[-1] <= steps[1]
    assert [snapshot.mass for snapshot in snapshots[1:]] == pytest.approx([1.3953453] * 6, abs=1e-6)
    assert snapshots[-1].cells - snapshots[-1]._state.frozen <= 70

    solver.save(tmp_path / "run.h5", snapshots[:3])
    resumed = list(solver.resume(solver.load(tmp_path / "run.h5").snapshots[-1], t_end=3000, frames=1))[-1]
    assert resumed.mass == pytest.approx(snapshots[-1].mass, abs=1e-8)
    np.testing.assert_allclose(
        resumed.fields([1, 5]).log_g, snapshots[-1].fields([1, 5]).log_g, rtol=1e-6, atol=1e-12
    )


def test_behind_the_horizon_the_field_stands_still_and_the_redshift_grows():
    early, late = solver.evolve(solver.preset(adaptive=True, cells=10, t_end=600), times=[140, 600])
    assert not early._state.frozen and late._state.frozen
    r = [0, 2, 5]
    np.testing.assert_allclose(late.fields(r).u_tilde, early.fields(r).u_tilde, atol=1e-5)
    np.testing.assert_allclose(
        late.fields(r).log_g - early.fields(r).log_g, -460 / (4 * late.mass), rtol=1e-4
    )
    assert late.fields([8]).g_tilde == pytest.approx(1 - late.mass / 4, abs=1e-8)


def test_a_second_shell_makes_a_settled_hole_grow():
    problem = solver.preset(adaptive=True, cells=10, t_end=900, inflow="0.45 + 0.3 exp(-((t - 400)/5)^2)")
    before, after = solver.evolve(problem, times=[350, 900])
    assert before._state.frozen and after.mass > before.mass + 0.01 and after.mass_error < 1e-6
    assert abs(before.black_hole_mass - after.mass) <= before.black_hole_mass_error
    assert after.black_hole_mass_error < 1e-5 and after.peak_radius == pytest.approx(2 * after.mass, rel=1e-6)


@pytest.mark.parametrize(
    ("amplitude", "boundary"), [(0.00224, {}), (0.0022336, {}), (0.0023, {"open": False, "radius": 20})]
)
def test_implicit_steps_agree_with_explicit_ones_in_a_fraction_of_the_steps(amplitude, boundary, monkeypatch):
    problem = solver.preset(
        "shell", amplitude=amplitude, t_end=80 if amplitude < 0.00224 else 400, cells=10, **boundary
    )
    implicit = solver.solve(problem)
    monkeypatch.setattr("collapse_lab.solver.runs.implicit_phase._RINGING", np.inf)
    explicit, r = solver.solve(problem), np.geomspace(2.1 * implicit.mass, 12, 30)
    assert implicit.steps < 0.7 * explicit.steps and implicit.mass_error < 1e-7
    assert (implicit.mass, implicit.trapped_mass) == pytest.approx(
        (explicit.mass, explicit.trapped_mass), rel=1e-7
    )
    assert implicit.fields(r).u_tilde == pytest.approx(explicit.fields(r).u_tilde, rel=1e-4, abs=1e-9)
    assert (implicit.signal or 0) == pytest.approx(explicit.signal or 0, rel=1e-5)


def test_a_second_shell_from_afar_ends_the_implicit_steps(monkeypatch):
    formula = "0.006 r^2 exp(-(r - 8)^2/2.25) + 0.03 exp(-(r - 300)^2/25)"
    problem = solver.for_study(solver.preset("shell", formula=formula), t_end=3000)
    before, after = solver.evolve(problem, times=[500, 3000])
    assert (
        before._state.inner_gap and after.trapped_mass > 1.5 * before.trapped_mass and after.mass_error < 1e-6
    )
    monkeypatch.setattr("collapse_lab.solver.runs.implicit_phase._RINGING", np.inf)
    assert after.trapped_mass == pytest.approx(solver.solve(problem).trapped_mass, rel=1e-5)


def test_a_tiny_hole_rings_and_leaves_prices_tail():
    *_, found = solver.measure_signal(solver.for_study(solver.preset("shell", amplitude=0.00223347)))
    assert found.final_mass == pytest.approx(0.00247, rel=0.02)
    assert abs(found.ringdown.omega - RINGDOWN) < 2 * found.omega_real_uncertainty < 0.01
    assert abs(found.tail_exponent + 2) < found.tail_exponent_uncertainty < 0.05


def test_the_ten_stage_method_is_stable_for_every_degree():
    for degree in range(1, 9):
        n, method = np.arange(degree + 1), ten_stages(degree)
        own = 2.0 * (n < n[:, None]) * ((n + n[:, None]) % 2) - 1
        waves = [
            own + np.outer((-1.0) ** n, n * 0 + np.exp(1j * phase)) for phase in np.linspace(0, np.pi, 40)
        ]
        z = np.linalg.eigvals((2 * n + 1)[:, None] * np.array(waves)) / (2 * method.stiffness)
        moved = change = 0
        for weight, kept, offset in method.stages:
            change, moved = change + weight * z * (1 + moved), kept * moved + offset * z * (1 + moved)
        assert np.abs(1 + change).max() < 1 + 1e-9
