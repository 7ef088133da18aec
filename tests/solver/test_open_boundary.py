import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from collapse_lab import solver


def signal_of(problem):
    return list(solver.measure_signal(solver.for_study(problem)))[-1]


@pytest.mark.parametrize("index", range(4))
def test_signal_and_bondi_mass_match_the_reference(index, reference):
    row = reference["open_boundary"]["values"][index]
    problem = solver.for_study(solver.Problem(**row["problem"], open=True), t_end=450)
    first, *snapshots = solver.evolve(problem, times=[0, *row["t"]])
    assert first.mass == pytest.approx(row["initial_mass"], abs=1e-7)
    np.testing.assert_allclose([each.signal for each in snapshots], row["signal"], rtol=1e-4)
    np.testing.assert_allclose([each.mass for each in snapshots], row["mass"], atol=2e-7)
    assert snapshots[-1].radiated == pytest.approx(1 - row["mass"][-1] / row["initial_mass"], abs=1e-6)
    assert snapshots[-1].mass_error < 1e-6


def test_the_news_is_the_signals_rate_and_carries_the_mass_away():
    run = solver.Recording(solver.evolve(solver.preset("dispersal", open=True, t_end=30), frames=1500))
    t, signal, news, mass = (run.history[name] for name in ("t", "signal", "news", "mass"))
    np.testing.assert_allclose(signal - signal[0], cumulative_trapezoid(news, t, initial=0), atol=1e-4)
    np.testing.assert_allclose(mass[0] - mass, cumulative_trapezoid(news**2, t, initial=0), atol=1e-5)


def test_a_weak_field_has_the_exact_signal_and_tail():
    problem = solver.for_study(solver.preset("example3", amplitude=1e-5, open=True), t_end=8000)
    *passing, late = solver.evolve(problem, times=[12, 16, 20, 8000])
    for snapshot in passing:  # c = -a(t): in flat space r ũ = a(t + 2r) - a(t)
        expected = snapshot.t / 2 * problem.initial_u_tilde(snapshot.t / 2)
        assert snapshot.signal == pytest.approx(-expected, rel=1e-3)
    v = np.linspace(0, 40, 40_001)
    a = -v / 2 * problem.initial_u_tilde(v / 2)
    flux = cumulative_trapezoid(np.gradient(a, v) ** 2, v, initial=0)
    assert late.signal == pytest.approx(-2 * np.trapezoid(a * (flux[-1] - flux), v) / late.t**2, rel=0.01)


@pytest.mark.parametrize(
    "problem",
    [
        *(solver.preset("example3", amplitude=amplitude) for amplitude in (0.0025, 0.004, 0.008)),
        solver.preset("example2"),
        solver.preset(formula="A sech(r - 5)^2", amplitude=-0.3),
    ],
    ids=["0.0025", "0.004", "0.008", "slope", "sech"],
)
@pytest.mark.slow
def test_every_hole_rings_alike_and_leaves_prices_tail(problem, reference):
    signal, (real, imaginary) = signal_of(problem), reference["published"]["omega"]
    assert abs(signal.omega_real - real) <= signal.omega_real_uncertainty < 1e-3
    assert abs(signal.omega_imag - imaginary) <= signal.omega_imag_uncertainty < 1e-3
    assert abs(signal.tail_exponent + 2) <= signal.tail_exponent_uncertainty < 0.03
    for row in reference["open_boundary"]["values"]:
        if problem == problem.replace(**row["problem"]):
            assert signal.final_mass == pytest.approx(row["mass"][-1], rel=1e-6)


def test_without_a_hole_there_is_a_tail_but_no_frequency():
    signal = signal_of(solver.preset("dispersal"))
    assert (signal.final_mass, signal.omega_real) == (0, None) and "No black hole" in signal.reason
    assert signal.tail_exponent == pytest.approx(-2, abs=0.03)
    assert signal_of(solver.preset(amplitude=0)).tail_exponent is None


@pytest.mark.parametrize("mesh", [{"adaptive": True, "cells": 10}, {}])
def test_the_radius_only_sets_the_plots_range(mesh):
    masses = [
        solver.solve(solver.preset("example3", radius=b, open=True, t_end=5, **mesh)).mass for b in (8, 20)
    ]
    assert masses[0] == pytest.approx(masses[1], rel=1e-6)


def test_tables_and_constants_at_infinity_work():
    step, r = solver.preset(open=True, t_end=8, amplitude=0.1), np.linspace(0, 12, 600)
    twins = [
        step.replace(table=solver.Table(r, step.initial_u_tilde(r)), radius=10),
        step.replace(formula="A tanh(3(r-5)) + 7"),
    ]
    finals = [solver.solve(each) for each in (step, *twins)]
    assert [each.signal for each in finals] == pytest.approx([finals[0].signal] * 3, rel=1e-6)
    assert finals[0].fields([1e5]).u_tilde == pytest.approx(0.1 + finals[0].signal / 1e5, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"formula": "sin(r)/(1+r)"}, "infinite"),
        ({"formula": "sqrt(11-r)"}, "not finite"),
        ({"inflow": 0}, "inflow"),
    ],
)
def test_what_cannot_reach_infinity_is_refused(changes, cause):
    with pytest.raises(ValueError, match=cause):
        solver.preset(open=True, **changes)
