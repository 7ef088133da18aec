"""The paper's stability theorem, a fixed time step, and degree 0."""

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.model import Concern
from collapse_lab.solver.runs import first_stable_step, outside_theorem
from collapse_lab.solver.scheme.kernels.methods import courant_limit


def sentences_about(snapshot, concern):
    return [warning.sentence for warning in snapshot.cautions if warning.kind is concern]


def with_share_of_stable_step(share, name="dispersal", **settings):
    problem = solver.preset(name, **{"adaptive": False, "degree": 2, "cells": 80} | settings)
    return problem.varied(dt=share * first_stable_step(problem))


def test_the_terms_of_the_theorem_are_the_references(reference):
    settings, expected = dict(reference["stability"]["problem"]), reference["stability"]["values"]
    terms = solver.solve(solver.preset(settings.pop("preset"), **settings)).stability
    assert list(terms) == list(expected)
    for name, value in expected.items():
        assert terms[name] == pytest.approx(value, rel=1e-2 if name == "jumps" else 1e-4, abs=1e-12)


@pytest.mark.parametrize("name", ["example1", "example2", "example3", "dispersal"])
@pytest.mark.parametrize(("degree", "cells"), [(0, 40), (1, 10), (3, 30)])
def test_the_budget_and_the_bounds_hold_however_coarse_the_mesh_is(name, degree, cells):
    problem = solver.preset(name, adaptive=False, degree=degree, cells=cells, t_end=8)
    for snapshot in solver.evolve(problem, frames=8):
        terms, fields = snapshot.stability, snapshot.fields()
        assert sum(terms[part] for part in ("rate", "centre", "boundary", "jumps")) <= terms["bound"] + 1e-12
        assert (fields.g_tilde > 0).all() and (fields.g_tilde <= fields.g).all() and (fields.g <= 1).all()


@pytest.mark.parametrize(
    ("name", "assumption"),
    [("shell", "open space"), ("cavity", "mirror"), ("star", "without mass or charge")],
)
def test_the_theorem_is_not_claimed_where_it_does_not_apply(name, assumption):
    problem = solver.preset(name, t_end=0.1)
    assert solver.solve(problem).stability is None
    assert assumption in outside_theorem(problem).sentence


def test_the_courant_limits_are_the_references(reference):
    np.testing.assert_allclose([*map(courant_limit, range(9))], reference["courant"]["values"], atol=1e-4)


def test_a_fixed_step_is_taken_as_given():
    last = solver.solve(solver.preset(degree=2, cells=40, t_end=3, dt=0.01))
    assert (last.steps, last.t, last.cautions) == (300, 3, [])


def test_a_step_within_the_limit_gives_the_usual_result():
    problem = with_share_of_stable_step(0.9)
    fixed, usual = solver.solve(problem), solver.solve(problem.varied(dt=None))
    assert fixed.resolved and fixed.mass == pytest.approx(usual.mass, abs=1e-5)
    assert not sentences_about(fixed, Concern.LONG_STEP)


def test_noise_from_too_long_a_step_adds_mass():
    problem = with_share_of_stable_step(1.5)
    masses = [snapshot.mass for snapshot in solver.evolve(problem, frames=40)]
    assert max(masses) > 1.05 * masses[0]


def test_a_step_past_the_limit_is_mentioned_even_while_it_has_done_no_harm():
    last = solver.solve(with_share_of_stable_step(1.05))
    assert last.resolved and "has not yet grown" in sentences_about(last, Concern.LONG_STEP)[0]


@pytest.mark.parametrize("share", [2.5, 100])
@pytest.mark.parametrize("name", ["dispersal", "shell", "charged", "star"])
def test_a_run_with_too_long_a_step_is_unresolved_and_names_the_step(name, share):
    last = solver.solve(with_share_of_stable_step(share, name, t_end=40))
    assert not last.resolved and last.fate is solver.Fate.UNDECIDED
    [sentence] = sentences_about(last, Concern.UNRESOLVED)
    assert f"is {share:g} times the stable step" in sentence


def test_finite_volumes_converge_with_order_one():
    problem = solver.preset("example3", t_end=2, adaptive=False)
    exact = solver.solve(problem).mass
    errors = [abs(solver.solve(problem.varied(degree=0, cells=cells)).mass - exact) for cells in (1600, 3200)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"degree": 0, "adaptive": True}, "at least 1 on an adaptive mesh"),
        ({"dt": 0.01, "adaptive": True}, "left out on an adaptive mesh"),
        ({"dt": 1e-12}, "steps, and the limit is"),
        ({"dt": 0}, "dt must be"),
        ({"dt": float("nan")}, "dt must be"),
    ],
)
def test_a_mesh_that_cannot_work_is_refused(settings, words):
    with pytest.raises(ValueError, match=words):
        solver.Problem(**settings)


@pytest.mark.parametrize("settings", [{"degree": 0}, {"dt": 0.01}])
def test_a_presets_adaptive_mesh_gives_way_with_a_warning(settings):
    with pytest.warns(UserWarning, match="uniform mesh"):
        assert not solver.preset("shell", **settings).adaptive


def test_a_fixed_step_is_saved_with_its_run(tmp_path):
    last = solver.solve(solver.preset(degree=0, cells=40, t_end=1, dt=0.1))
    solver.save(tmp_path / "run.h5", solver.Recording([last]))
    assert solver.load(tmp_path / "run.h5").problem == last.problem
