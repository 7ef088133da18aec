import numpy as np
import pytest

from collapse_lab import solver

pytestmark = pytest.mark.xdist_group("experiments")


def assert_universal(steering, published, delta_within=1e-6):
    for name, within in (("delta", delta_within), ("gamma", 2e-6)):
        error = abs(getattr(steering, name) - published[name])
        assert error < within and error <= getattr(steering, f"{name}_uncertainty") < 2 * within


@pytest.mark.parametrize("name", ["example3", "example1"])
@pytest.mark.slow
def test_every_echo_is_covered_by_its_uncertainty_and_costs_the_same(name, experiment, reference):
    problem, published = solver.preset(name), reference["published"]
    _, *stages = solver.follow_echoes(solver.for_study(problem), count=26, found=experiment(problem))
    for stage in stages:
        assert abs(stage.delta - published["delta"]) <= stage.delta_uncertainty
        assert abs(stage.gamma - published["gamma"]) <= stage.gamma_uncertainty
    assert_universal(stages[11], published)
    assert_universal(stages[-1], published)
    early, late = (stage.latest[-1].views for stage in (stages[5], stages[-1]))
    assert late[0].log_time > 40  # further than floating point could follow without rescaling
    assert len(late) < 1.2 * len(early) and late[0].state.modes.size < 1.2 * early[0].state.modes.size
    assert np.abs(stages[-1].nudges).max() < 1e-6


@pytest.mark.slow
def test_a_tighter_tolerance_gives_delta_to_eight_digits(reference):
    *_, steering = solver.follow_echoes(solver.for_study(solver.preset("example3"), tolerance=1e-7))
    assert_universal(steering, reference["published"], 3e-8)


def test_it_says_when_there_is_nothing_to_steer():
    *_, steering = solver.follow_echoes(solver.for_study(solver.preset(formula="0*r")))
    assert steering.gamma is None and "No threshold" in steering.failure


@pytest.mark.slow
def test_a_swing_that_a_kink_makes_costly_is_not_taken_for_dispersal(reference):
    *_, last = solver.follow_echoes(solver.for_study(solver.preset("pulse")), count=3)
    assert (
        last.failure is None and abs(last.delta - reference["published"]["delta"]) <= last.delta_uncertainty
    )
