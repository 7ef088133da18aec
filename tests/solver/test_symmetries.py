"""Any sign, any scale and any convention give the same physics."""

import math

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.app.state.sliders import spans_for

PULSE = solver.preset("example3", amplitude=0.003, t_end=50, cells=40)


def scaled(problem, k):
    lengths = {name: k * getattr(problem, name) for name in ("center", "radius", "t_end")}
    power = 2 if problem.profile == "gaussian" else 0
    return problem.replace(amplitude=problem.amplitude / k**power, steepness=problem.steepness / k, **lengths)


def last(study):
    return list(study)[-1]


@pytest.mark.parametrize("k", [1e-6, 0.037, 1e6])
@pytest.mark.parametrize(
    "problem",
    [
        solver.preset(t_end=10),
        PULSE.replace(adaptive=True),
        PULSE.replace(adaptive=True, open=True),
        solver.preset(formula="A sech(s (r - c))^2", steepness=1, t_end=10, inflow="sin(t/b)/50"),
    ],
    ids=["uniform", "adaptive", "open", "formulas"],
)
def test_a_run_has_no_scale(problem, k):
    one, other = solver.solve(problem), solver.solve(scaled(problem, k))
    assert (other.mass / k, other.tau / k, other.g_center) == pytest.approx(
        (one.mass, one.tau, one.g_center), rel=1e-9
    )
    assert other.fate is one.fate and other.steps == one.steps


@pytest.mark.parametrize("k", [1e-6, 1e6])
def test_no_lab_has_a_scale(k):
    def results(problem, k):
        family = solver.for_study(problem)
        point = last(solver.converge(problem, t=0.5 * k, degrees=[2], cells=[20, 40]))
        trial = next(solver.sweep(family, [problem.amplitude], [problem.steepness])).trial
        found = last(solver.find_threshold(family, digits=3))
        return point.error_u / math.sqrt(k), trial.black_hole_mass / k, found.lower * k**2, found.upper * k**2

    assert results(scaled(PULSE, k), k) == pytest.approx(results(PULSE, 1), rel=1e-9)


def test_sliders_and_default_grids_follow_the_scale():
    from collapse_lab.solver.studies.grid import default_ranges

    tiny = scaled(PULSE, 1e-6)
    matter = tiny.replace(twist=1e6, field_charge=5e5, field_mass=1e6, perturbation=0.02)
    for name, (low, high, _) in spans_for(tiny).items():
        assert low <= getattr(matter, name) <= high < 100 * getattr(matter, name), name
    np.testing.assert_allclose(default_ranges(tiny), np.multiply(default_ranges(PULSE), [[1e12], [1e6]]))


def test_the_sign_of_the_field_changes_nothing_else():
    problem, turned = (solver.for_study(PULSE.replace(amplitude=sign * 0.003)) for sign in (1, -1))
    one, other = (solver.solve(each.replace(t_end=30)) for each in (problem, turned))
    assert other.mass == one.mass and (other.coefficients == -one.coefficients).all()
    found, mirrored = (last(solver.find_threshold(each, digits=3)) for each in (problem, turned))
    assert (mirrored.lower, mirrored.upper, mirrored.width) == (-found.lower, -found.upper, found.width)
    assert next(solver.sweep(turned, [-0.004], [2 / 3])).trial.black_hole_mass == pytest.approx(
        1.67683, abs=1e-4
    )


def test_a_centre_may_be_negative():
    assert solver.preset(center=-0.5).initial_u_tilde(0) == pytest.approx(0.45 * np.tanh(1.5))


@pytest.mark.parametrize(("field", "factor"), [("phi", math.sqrt(4 * math.pi)), ("phi_8pi", math.sqrt(0.5))])
def test_conventions_scale_the_profile_and_the_inflow(field, factor):
    given = solver.preset(field=field, amplitude=0.3 / factor, inflow=0.2 / factor, t_end=3)
    assert solver.solve(given).mass == pytest.approx(
        solver.solve(solver.preset(amplitude=0.3, inflow=0.2, t_end=3)).mass
    )


def test_an_inflow_formula_is_the_function_that_it_spells_and_can_end():
    problem = solver.Problem(amplitude=0, t_end=70, cells=50, inflow="0.01 exp(-(t - 8)^2)")
    twin = problem.replace(inflow=lambda t: 0.01 * np.exp(-((t - 8) ** 2)))
    spelled, called = (next(solver.evolve(each, times=[12])).mass for each in (problem, twin))
    assert spelled == pytest.approx(called, rel=1e-12) and spelled > 1e-5
    assert (solver.solve(problem).fate, solver.solve(twin).fate) == ("disperses", "undecided")
