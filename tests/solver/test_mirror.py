import json

import numpy as np
import pytest

from collapse_lab import solver

CAVITY = solver.preset("cavity")


@pytest.mark.parametrize("index", range(2))
def test_against_the_reference(reference, index):
    known = reference["mirror"]["values"][index]
    problem = CAVITY.replace(**known["problem"], t_end=known["t"][-1])
    closed, *snapshots = solver.evolve(problem, times=[problem.radius / 4, *known["t"]])
    assert [each.compactness for each in snapshots] == pytest.approx(known["compactness"], abs=2e-4)
    assert [each.mass for each in (closed, *snapshots)] == pytest.approx([known["mass"]] * 6, abs=1e-8)
    last = snapshots[-1]
    assert last.mass_error < 1e-7 and last.trapped_mass < 0.9 * last.black_hole_mass
    assert last.black_hole_mass == pytest.approx(known["mass"], abs=last.black_hole_mass_error)


def test_a_weak_field_never_disperses_and_comes_back_on_time():
    weak = CAVITY.replace(amplitude=1e-6, t_end=330, adaptive=False, cells=40)
    first, last = solver.evolve(weak, times=[10, 330])
    assert (last.fate, last.bounces) == (solver.Fate.UNDECIDED, 10)
    r = np.linspace(0, 16, 50)
    np.testing.assert_allclose(last.fields(r).u_tilde, first.fields(r).u_tilde, atol=1e-7)


def test_the_mass_error_watches_the_conserved_mass():
    assert not solver.solve(CAVITY.replace(adaptive=False, degree=2, cells=12)).resolved


def test_it_is_saved_resumed_and_swept(tmp_path, command):
    solver.save(tmp_path / "run.h5", solver.evolve(CAVITY.replace(t_end=40), frames=2))
    saved = solver.load(tmp_path / "run.h5").snapshots[-1]
    *_, resumed = solver.resume(saved, t_end=70, frames=1)
    direct = solver.solve(CAVITY.replace(t_end=70))
    assert saved.bounces == 1 and resumed.bounces == direct.bounces == 2
    assert resumed.compactness == pytest.approx(direct.compactness, abs=1e-6)
    line = "sweep --preset example3 --amplitudes 0.004 0.005 --grid 1 --steepnesses 1 2 --csv map.csv"
    assert command(f"{line} --mirror")[0] == 0 and "other settings" in command(line)[2]


def test_what_means_nothing_in_a_mirror_says_so(command):
    for verb in ("threshold", "echoes"):
        code, _, err = command(f"{verb} --preset cavity")
        assert code == 2 and "no threshold. Use open space (--open)." in err
    assert "Nothing gets out of a mirror" in command("signal --preset cavity")[2]
    with pytest.raises(ValueError, match="Nothing gets out"):
        solver.measure_signal(CAVITY)
    with pytest.raises(ValueError, match="mirror cannot be combined"):
        CAVITY.replace(inflow=0.1)
    assert CAVITY.replace(open=True) == CAVITY.in_open_space()


def test_the_inside_and_the_sky_keep_the_mirror(command):
    last = solver.solve(CAVITY)
    inside = json.loads(command("inside --preset cavity --json")[1])
    assert inside["birth_tau"] == pytest.approx(last.tau, abs=1e-2) and inside["failure"] is None
    assert "disperses" in command("inside --preset cavity --open")[2]
    line = "sky --time 125 --angles 0.01 --json --preset"
    kept, opened = (json.loads(command(f"{line} cavity {flag}")[1]) for flag in ("", "--open"))
    assert (kept["frequency_ratio"][0] or 0) < 0.01 and opened["frequency_ratio"][0] > 0.99
    assert "in a mirror" in str(solver.trace_sky(CAVITY, time=0, angles=[1]))


def test_the_inside_keeps_a_given_inflow_too():
    driven = solver.Problem(amplitude=0, inflow="2 exp(-(t - 8)^2) (8 - t)", t_end=30)
    assert solver.look_inside(driven).fate is solver.solve(solver.for_study(driven)).fate == "collapses"
