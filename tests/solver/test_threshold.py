import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.studies.critical.scaling import LOG_DISTANCES, fit_scaling
from collapse_lab.solver.studies.trial import run_to_fate

pytestmark = pytest.mark.xdist_group("experiments")  # which are computed once in each worker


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
    assert found.curvature.gamma == pytest.approx(published["gamma"], abs=0.003)


def test_the_fit_finds_whatever_law_it_is_given():
    fit = fit_scaling(LOG_DISTANCES, 0.6 * LOG_DISTANCES + 0.02 * np.sin(2 * np.pi * LOG_DISTANCES / 3.3))
    assert (fit.gamma, fit.period) == pytest.approx((0.6, 3.3), rel=3e-3)


def test_the_ends_of_a_bracket_keep_their_fates_when_replayed(experiment):
    found = experiment(solver.preset("example3"))
    for trial in found.search_trials[-3:]:
        replayed = list(solver.evolve(trial.replay, frames=50))[-1]
        assert replayed.fate is trial.fate


def test_a_late_start_gives_what_a_run_from_the_data_gives(experiment):
    found = experiment(solver.preset("example3"))
    for trial in found.scaling_trials[12::9] + found.curvature_trials[8::9]:
        whole = run_to_fate(trial.problem)
        assert trial != whole and trial.fate is whole.fate
        assert (trial.first_trapped_mass or 0) == pytest.approx(whole.first_trapped_mass or 0, rel=3e-4)
        assert trial.peak_curvature == pytest.approx(whole.peak_curvature, rel=1e-3)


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


def test_the_search_needs_far_fewer_runs_than_bisection(experiment):
    assert len(experiment(solver.preset("example3")).search_trials) < 30  # bisection takes 46


def test_the_scaling_law_uses_the_first_trapped_mass(experiment):
    found = experiment(solver.preset("example3"))
    trial = found.scaling_trials[0]
    assert trial.first_trapped_mass < solver.solve(trial.problem.replace(t_end=60)).black_hole_mass
    x = np.log(trial.problem.amplitude - found.amplitude)
    assert np.log(trial.first_trapped_mass) == pytest.approx(found.scaling.line(x), abs=0.05)


def test_the_public_threshold_of_a_pulse_in_phi(reference):
    pulse = solver.preset(formula="A r^2 exp(-((r - 0.25)/0.05)^2)", field="phi", radius=1, amplitude=1)
    found = search(solver.for_study(pulse), digits=7)
    assert found.amplitude == pytest.approx(reference["published"]["phi_threshold"], rel=1e-6)
