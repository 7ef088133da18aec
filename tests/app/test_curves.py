import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.app.plots import curves
from collapse_lab.solver.runs import sample_radii


def sampled(snapshot, window):
    return curves.profiles(snapshot, sample_radii(snapshot, window))


def test_a_thin_front_is_drawn_smoothly_at_any_zoom():
    snapshot = solver.solve(solver.preset(adaptive=True, t_end=120))
    for window in [(0, 10), (2 * snapshot.mass - 1e-3, 2 * snapshot.mass + 1e-3)]:
        g = 10 ** sampled(snapshot, window)["g"]
        assert len(g) < 700 and np.ptp(g) > 0.9 and np.diff(g).max() < 0.2


def test_a_log_scale_survives_underflow():
    snapshot = solver.solve(solver.preset(amplitude=20, t_end=0))
    assert snapshot.g_center == 0 and np.isfinite([*sampled(snapshot, (0, 10)).values()]).all()


def test_the_energy_density_adds_up_to_the_mass():
    snapshot = solver.solve(solver.preset("pulse", t_end=15))
    columns = sampled(snapshot, (0, 12))
    shells = 4 * np.pi * columns["r"] ** 2 * 10 ** columns["density"]
    assert np.trapezoid(shells, columns["r"]) == pytest.approx(snapshot.mass, rel=1e-4)


def test_the_density_at_the_centre_is_the_limit_from_outside_it():
    last = solver.solve(solver.preset("shell", t_end=16))
    central, near = last.fields([5, 0, 1e-5]).energy_density[1:]
    assert central > 1e-6 and central == pytest.approx(near, rel=1e-3)
