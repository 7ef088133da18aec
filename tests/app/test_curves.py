import numpy as np

import solver
from app.plots import curves


def test_a_thin_front_is_drawn_smoothly_at_any_zoom():
    snapshot = solver.solve(solver.preset(adaptive=True, t_end=120))
    for window in [(0, 10), (2 * snapshot.mass - 1e-3, 2 * snapshot.mass + 1e-3)]:
        columns = curves.profiles(snapshot, window, log=False)
        assert len(columns["r"]) < 700 and np.ptp(columns["g"]) > 0.9 and np.diff(columns["g"]).max() < 0.2


def test_a_log_scale_survives_underflow():
    snapshot = solver.solve(solver.preset(amplitude=20, t_end=0))
    columns = curves.profiles(snapshot, (0, 10), log=True)
    assert snapshot.g_center == 0 and np.isfinite([columns["g"], columns["g_tilde"]]).all()


def test_the_limiting_profiles_are_where_collapse_leads():
    snapshot = solver.solve(solver.preset(adaptive=True, t_end=120))
    limit = curves.limiting_profiles(snapshot, (0, 10), None)
    away = np.abs(limit["r"] - 2 * snapshot.mass) > 0.01
    fields = snapshot.fields(np.minimum(limit["r"][away], 10))
    np.testing.assert_allclose(
        [fields.g, fields.g_tilde], [limit["g"][away], limit["g_tilde"][away]], atol=1e-3
    )
