import numpy as np
import pytest

import solver
from solver.studies.scaling import LOG_DISTANCES, fit_scaling


def search(problem, **options):
    return list(solver.find_threshold(problem, **options))[-1]


def test_example_3_family_has_the_reference_threshold(experiment, reference):
    found = experiment(solver.preset("example3"))
    assert found.failure is None
    assert found.amplitude == pytest.approx(reference["critical"]["example3_amplitude"], rel=1e-8)
    assert found.width <= 1e-13 < found.accuracy <= 1e-8


@pytest.mark.parametrize(
    "problem",
    [
        solver.preset("example3"),
        solver.preset("example3", steepness=1.2, center=5, radius=12),
        solver.preset(),
    ],
    ids=["example3", "another gaussian", "tanh"],
)
def test_universality(problem, experiment, reference):
    found, published = experiment(problem), reference["critical"]
    assert found.scaling.gamma == pytest.approx(published["gamma"], abs=0.003)
    assert found.echoes.delta == pytest.approx(published["delta"], abs=0.01)
    assert found.scaling.period == pytest.approx(published["delta"] / (2 * published["gamma"]), abs=0.1)
    assert 0 < found.scaling.uncertainty < 0.003


def test_the_fit_finds_whatever_law_it_is_given():
    fit = fit_scaling(LOG_DISTANCES, 0.6 * LOG_DISTANCES + 0.02 * np.sin(2 * np.pi * LOG_DISTANCES / 3.3))
    assert (fit.gamma, fit.period) == pytest.approx((0.6, 3.3), rel=3e-3)


def test_the_ends_of_a_bracket_keep_their_fates_when_replayed(experiment):
    found = experiment(solver.preset("example3"))
    for trial in found.search_trials[-3:]:
        replayed = list(solver.evolve(trial.problem.replace(t_end=1.05 * trial.t), frames=50))[-1]
        assert replayed.fate is trial.fate


def test_own_data_have_a_threshold():
    found = search(solver.for_study(solver.preset(formula="exp(-(r-5)^2)")), digits=3)
    assert found.failure is None and 0 < found.width <= 1e-3


def test_it_does_not_guess():
    empty = search(solver.for_study(solver.preset(formula="0*r")))
    assert "No threshold in range" in empty.failure and empty.upper is None
    hurried = search(solver.for_study(solver.preset("example3"), t_end=5))
    assert "undecided" in hurried.failure and hurried.amplitude is None
    with pytest.raises(ValueError, match="digits"):
        solver.find_threshold(solver.for_study(solver.preset()), digits=14)
