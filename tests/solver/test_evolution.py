import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collapse_lab import solver
from collapse_lab.app.state.sliders import FAMILY_SLIDERS, SLIDERS, positions, spans_for
from collapse_lab.solver import Fate, Stop
from collapse_lab.solver.model.presets import PRESETS
from collapse_lab.solver.model.refusals import Refusal
from collapse_lab.solver.runs import first_look
from collapse_lab.solver.runs.evolution import Evolution

EXAMPLES = ["example1", "example2", "example3"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_uniform_mesh_matches_the_reference(name, reference):
    example = reference["examples"][name]
    rows = [row for row in example["values"] if "r" in row]
    problem = solver.preset(name, degree=6, cells=500)
    assert problem == problem.replace(**example["problem"])
    for row, snapshot in zip(rows, solver.evolve(problem, times=[row["t"] for row in rows]), strict=True):
        assert snapshot.mass == pytest.approx(row["mass"], abs=1e-7)
        assert snapshot.g_center == pytest.approx(row["g_center"], rel=1e-6)
        assert snapshot.compactness == pytest.approx(row["compactness"], abs=3e-5)
        for field in ("u_tilde", "g_tilde", "g"):
            np.testing.assert_allclose(getattr(snapshot.fields(row["r"]), field), row[field], atol=2e-7)


@pytest.mark.parametrize("name", EXAMPLES)
def test_adaptive_mesh_reaches_the_last_reference_row(name, reference):
    row = reference["examples"][name]["values"][-1]
    snapshots = list(solver.evolve(solver.preset(name, adaptive=True, t_end=row["t"])))
    final = snapshots[-1]
    assert final.mass == pytest.approx(row["mass"], abs=1e-6)
    assert final.g_center == pytest.approx(row["g_center"], rel=1e-3)
    assert (final.fate, final.stop) == (Fate.COLLAPSES, Stop.FINISHED)
    assert max(snapshot.cells for snapshot in snapshots) < 1000
    widths = np.diff(final.edges)
    assert np.abs(np.log2(widths[1:] / widths[:-1])).max() < 1.001


@pytest.mark.parametrize("name", [*EXAMPLES, "dispersal"])
def test_presets_end_resolved_with_a_fate(name):
    final = solver.solve(solver.preset(name))
    assert final.fate is (Fate.DISPERSES if name == "dispersal" else Fate.COLLAPSES)


def test_false_evaporation_is_flagged_and_has_no_fate():
    final = solver.solve(solver.preset("example2", degree=1, cells=20, t_end=200))
    assert final.mass < 1e-6 and final.compactness < 0.02
    assert not final.resolved and final.fate is Fate.UNDECIDED and final.black_hole_mass is None


def test_mass_error_tracks_the_true_error(reference):
    final = solver.solve(solver.preset(degree=3, t_end=120))
    true_error = abs(final.mass / reference["examples"]["example1"]["values"][-1]["mass"] - 1)
    assert true_error / 2 < final.mass_error < 2 * true_error


def test_a_weak_shell_that_will_focus_is_not_called_dispersed():
    problem = solver.Problem(formula="exp(-(r-90)^2)", profile="formula", amplitude=0.06, radius=100, t_end=1)
    assert solver.solve(problem.replace(amplitude=0.005)).compactness < 0.02
    assert solver.solve(problem.replace(amplitude=0.005)).fate is Fate.UNDECIDED


def test_snapshot_times_do_not_change_the_run():
    problem = solver.preset(adaptive=True, t_end=5)
    np.testing.assert_array_equal(
        list(solver.evolve(problem, frames=37))[-1].coefficients, solver.solve(problem).coefficients
    )


def test_centre_clock_and_rays():
    flat = solver.solve(solver.Problem(amplitude=0, t_end=6))
    assert flat.tau == pytest.approx(6) and flat.rays[0] == pytest.approx(7)
    late = solver.solve(solver.preset(adaptive=True, t_end=120))
    assert late.tau < 0.2
    assert np.sum(np.abs(late.rays - 2 * late.mass) < 0.05) >= 5


def test_a_run_at_a_limit_stops_with_a_reason_and_keeps_its_state(monkeypatch):
    monkeypatch.setattr("collapse_lab.solver.runs.evolution.MAX_STEPS", 1600)
    final = solver.solve(solver.preset(adaptive=True, cells=10, t_end=2000))
    assert final.stop is Stop.STEP_LIMIT and final.stop.message
    assert final.t < 2000 and final.mass == pytest.approx(2.546588, abs=1e-5)
    crowded = solver.solve(solver.preset(adaptive=True, degree=1, tolerance=1e-10, t_end=1))
    assert crowded.stop is Stop.CELL_LIMIT and crowded.cells <= 4000


def test_errors_of_an_inflow_function_reach_the_caller():
    with pytest.raises(ZeroDivisionError):
        solver.solve(solver.Problem(inflow=lambda t: 1 / 0))
    with pytest.raises(ValueError, match="inflow must be finite"):
        solver.solve(solver.Problem(inflow=lambda t: np.nan))


MATTER_SLIDERS = ("twist", "field_charge", "field_mass", "perturbation")


@st.composite
def slider_positions(draw):
    profile = draw(st.sampled_from(list(FAMILY_SLIDERS)))
    spans = SLIDERS | FAMILY_SLIDERS[profile]
    values = {
        name: draw((st.integers if name in ("degree", "cells") else st.floats)(low, high))
        for name, (low, high, _) in spans.items()
        if name not in MATTER_SLIDERS
    }
    center = draw(st.floats(0, values["radius"]))
    adaptive = values["degree"] > 0 and draw(st.booleans())
    return solver.Problem(profile=profile, center=center, adaptive=adaptive, **values)


def assert_sane(snapshot):
    fields = snapshot.fields()
    assert np.isfinite([snapshot.mass, snapshot.mass_error, snapshot.tau, snapshot.compactness]).all()
    assert np.isfinite([fields.u, fields.u_tilde, fields.log_g, fields.log_g_tilde]).all()
    assert (fields.g_tilde >= 0).all() and (fields.g_tilde <= fields.g).all() and (fields.g <= 1).all()
    assert (np.diff(fields.log_g) >= 0).all()
    assert snapshot.resolved or snapshot.fate is Fate.UNDECIDED


@given(slider_positions())
def test_any_slider_position_stays_sane(problem):
    evolution, mass_error = Evolution(problem), 0.0
    for _ in range(4):
        snapshot = evolution.advance(problem.t_end, most_steps=250)
        assert_sane(snapshot)
        assert snapshot.t > 0 and snapshot.mass_error >= mass_error
        mass_error = snapshot.mass_error


@pytest.mark.parametrize("seed", range(16))
def test_any_matter_stays_sane_or_is_refused_with_a_remedy(seed):
    draw = random.Random(seed).choice
    spans = spans_for(start := solver.preset(draw(["charged", "example3", "example2"]), adaptive=True))
    values = {name: draw([getattr(start, name), *positions(spans[name], 0)]) for name in MATTER_SLIDERS}
    try:
        evolution = Evolution(start.replace(**values | draw([{}, {"field_mass": 0}, {"twist": 0}])))
    except Refusal as refusal:
        assert refusal.warning.remedies
    else:
        assert_sane(snapshot := evolution.advance(start.t_end, most_steps=250))
        assert snapshot.t > 0


@given(slider_positions(), st.integers(1, 30), st.floats(1, 60))
def test_coarse_meshes_and_violent_data_end_sane(problem, cells, boost):
    final = solver.solve(problem.replace(cells=cells, adaptive=False, amplitude=boost * problem.amplitude))
    assert_sane(final)
    assert final.stop is not None


def test_a_horizon_that_reaches_the_boundary_leaves_a_cell_to_solve_in():
    problem = solver.Problem(amplitude=11, center=15, radius=15, degree=7, cells=8, adaptive=True, t_end=600)
    last = solver.solve(problem, check_boundary=False)
    assert last.stop is solver.Stop.FINISHED and last.mass == pytest.approx(7.5, abs=1e-5)


@pytest.mark.parametrize("name", PRESETS)
def test_the_first_look_is_the_start_of_the_run(name):
    problem = solver.preset(name)
    look, start, r = first_look(problem), next(solver.evolve(problem)), np.linspace(0, problem.radius, 50)
    assert look.resolved and look.mass == pytest.approx(start.mass, rel=1e-7)
    np.testing.assert_allclose(look.fields(r).g_tilde, start.fields(r).g_tilde, atol=1e-4)


@pytest.mark.parametrize(("name", "t_end"), [("example1", 40), ("shell", 300), ("cavity", 60)])
def test_side_steps_in_the_compiled_loop_give_the_same_snapshots_to_the_bit(name, t_end):
    problem = solver.preset(name, t_end=t_end)
    times = np.linspace(0, t_end, 91).tolist()
    for one, other in zip(
        Evolution(problem).through(times), solver.evolve(problem, times=times), strict=True
    ):
        for part in ("t", "tau", "mass", "mass_error", "steps", "stop", "coefficients", "edges", "rays"):
            assert np.array_equal(getattr(one, part), getattr(other, part)), part


def test_the_shells_mesh_holds_its_mass():
    fine = solver.solve(solver.preset("shell", degree=8, cells=40, tolerance=1e-9))
    assert solver.solve(solver.preset("shell")).mass == pytest.approx(fine.mass, abs=1e-9)
