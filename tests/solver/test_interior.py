import math

import numpy as np
import pytest
from scipy.optimize import brentq

from collapse_lab import solver
from collapse_lab.solver.spacetime.conformal import conformal_diagram
from collapse_lab.solver.spacetime.interior.continuation import FINE_RESOLUTION, Continuation
from collapse_lab.solver.spacetime.interior.double_null import DoubleNullEvolution, Start
from collapse_lab.solver.spacetime.interior.stepping import CENTRE_FIELD, HORIZON_RADIUS
from collapse_lab.solver.studies.inside import for_continuation


def test_the_contracting_friedmann_universe():
    """a² = 1 − η and ũ = (√3/2) ln a², from the cone η = χ, on which r = χ √(1 − χ)."""

    def slope(r):
        chi = np.array(
            [brentq(lambda chi, r=each: chi * math.sqrt(1 - chi) - r, 0, 2 / 3, xtol=1e-15) for each in r]
        )
        return -math.sqrt(3) / 2 / np.sqrt(1 - chi) / (1 - 1.5 * chi)

    interior = DoubleNullEvolution(Start(0.0, 0.0, np.linspace(0, 0.38, 5), slope), FINE_RESOLUTION)
    assert interior.singular_tau == pytest.approx(2 / 3, abs=1e-8)
    for tau in (0.45, 0.55, 0.62):
        assert interior.at(tau, HORIZON_RADIUS) == pytest.approx((2 / 3 - tau) / math.sqrt(3), abs=1e-8)
        assert interior.at(tau, CENTRE_FIELD) == pytest.approx(
            math.log(1 - 1.5 * tau) / math.sqrt(3), abs=1e-7
        )
    cone = interior.cones[10]  # there is no Weyl tensor, and R = −2 (dũ/dτ)²
    assert cone.kretschmann[0] == pytest.approx(5 / 3 * (1.5 / (1 - 1.5 * cone.tau) ** 2) ** 2, rel=0.01)


@pytest.mark.parametrize("index", range(3))
def test_against_an_independent_code(reference, index):
    known = reference["inside"]["values"][index]
    inside = solver.look_inside(
        solver.Problem(**known["problem"]), taus=[known["birth_tau"] / 2, *known["tau"], 99]
    )
    assert inside.birth_tau == pytest.approx(known["birth_tau"], abs=1e-6)
    assert inside.singular_tau == pytest.approx(known["singular_tau"], abs=known["error"])
    assert 0 < inside.singular_tau_uncertainty < 1e-5 and inside.failure is None
    assert inside.horizon_radius[1:-1] == pytest.approx(known["horizon_radius"], abs=known["error"])
    assert inside.u_tilde_center[1:-1] == pytest.approx(
        known.get("u_tilde_center", inside.u_tilde_center[1:-1]), abs=1e-6
    )
    assert (inside.horizon_radius[0], inside.horizon_radius[-1], inside.u_tilde_center[-1]) == (None,) * 3
    apparent, event = inside.horizons["horizon_radius"], inside.horizons["event_horizon_radius"]
    assert apparent[0] == pytest.approx(2 * known["mass"], abs=1e-5) and (apparent <= event + 0.01).all()


@pytest.mark.parametrize(
    "problem",
    [
        solver.preset("example2"),
        solver.preset("shell", amplitude=0.0022335),
        solver.preset(amplitude=1.5, steepness=6),
    ],
    ids=["at a boundary", "a small hole", "deep inside from the start"],
)
def test_the_two_methods_agree_and_the_diagram_is_whole(problem):
    continuation = Continuation(for_continuation(problem))
    assert continuation.failure is None and continuation.mismatch < 1e-4
    diagram = conformal_diagram(continuation)
    u, v = diagram.apparent_horizon
    assert 0.25 < diagram.event_horizon < diagram.top / 2 < 1
    assert (u >= diagram.event_horizon - 1e-9).all() and (u + v <= diagram.top + 1e-3).all()


def test_a_dispersal_has_no_inside_and_its_centre_has_no_radius():
    inside = solver.look_inside(solver.preset("dispersal"), taus=[3])
    assert (inside.birth_tau, inside.singular_tau, inside.horizon_radius) == (None, None, (None,))
    assert "disperses" in inside.failure
    diagram = conformal_diagram(Continuation(for_continuation(solver.preset("dispersal", amplitude=1e-6))))
    # In flat space η = τ/2, and r is the difference of the two rays' η.
    u, v = np.linspace(0, diagram.last_cone, len(diagram.r))[:, None], np.linspace(0, 1, len(diagram.r))
    shown = (v > u + 0.1) & (v < 0.85) & (u < 0.6)
    scales = diagram.r[shown] / (np.tan(np.pi / 2 * v) - np.tan(np.pi / 2 * u))[shown]
    assert diagram.event_horizon is None and np.ptp(scales) < 0.02 * scales.mean()


def test_it_stops_with_a_reason_and_guesses_nothing(monkeypatch):
    monkeypatch.setattr("collapse_lab.solver.spacetime.interior.double_null._MOST_STEPS", 50)
    inside = solver.look_inside(solver.preset("example3", tolerance=1e-4), taus=[5])
    assert (
        "The interior stopped" in inside.failure and inside.singular_tau is inside.horizon_radius[0] is None
    )


def test_a_mirrors_wall_is_smooth_and_its_bounces_get_room():
    diagram = conformal_diagram(Continuation(for_continuation(solver.preset("cavity"))))
    u = np.linspace(0, diagram.last_cone, len(diagram.r))
    widths = (diagram.ends - u)[u < diagram.event_horizon / 2]
    assert widths.min() > 0.15 and np.median(np.abs(np.diff(widths, 2))) < 0.05 / len(u)
    first_bounce = np.interp(16, diagram.tau, diagram.cones)
    assert 0.08 < first_bounce < np.interp(48, diagram.tau, diagram.cones) - 0.15
