"""A field with a mass."""

import json
from itertools import pairwise

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from collapse_lab import solver
from collapse_lab.solver.studies import boundary_effect_on_mass, star_family

STAR = solver.preset("star", t_end=400)


@pytest.mark.parametrize("row", range(4))
def test_equilibria(command, reference, row):
    known = reference["stars"]["equilibria"][row]
    flags = (
        f"--amplitude {known['amplitude']} --field-charge {known['field_charge']} --perturbation 0 --t-end 0"
    )
    result = json.loads(command(f"run --preset star {flags} --json")[1])
    for name in ("mass", "frequency", "particles"):
        assert result[name] == pytest.approx(known[name], abs=1e-6)
    assert result["charge"] == pytest.approx(known["field_charge"] * known["particles"], abs=1e-6)


def test_the_heaviest_and_its_scaling(reference):
    known = reference["stars"]["heaviest"]
    heaviest = [star for star in star_family(STAR.replace(field_mass=2)) if star.is_stable][-1]
    assert 2 * heaviest.mass == pytest.approx(known["mass"], abs=1e-7)
    assert (heaviest.amplitude, heaviest.frequency / 2) == pytest.approx(
        (known["amplitude"], known["frequency"]), abs=1e-5
    )


def assert_follows(problem, known):
    run = list(solver.evolve(problem.replace(t_end=102), frames=510))
    # The centre's clock stops in a collapse, and a spline through one point many times over is noise.
    ticking = [now for now, later in pairwise(run) if later.tau - now.tau > 1e-7]
    centre = CubicSpline([each.tau for each in ticking], [each.u_tilde_center for each in ticking])
    assert run[0].mass == pytest.approx(known["mass"], abs=1e-6)
    for values in known["values"]:
        assert centre(values["tau"]) == pytest.approx(values["u_tilde_center"], abs=2e-5)
    return run[-1]


@pytest.mark.parametrize(("row", "fate"), [(0, "bound"), (1, "collapses"), (2, "bound")])
def test_perturbed_stars(reference, row, fate):
    known = reference["stars"]["perturbed"][row]
    last = assert_follows(
        STAR.replace(amplitude=known["amplitude"], perturbation=known["perturbation"]), known
    )
    assert last.fate == fate and ("until t = 102 at least" in str(last)) == (fate == "bound")


def test_a_real_massive_field(reference):
    known = reference["stars"]["real_field"]
    last = assert_follows(solver.preset("shell", **known["problem"]), known)
    assert last.fields().u_tilde.dtype == float and last.signal is None
    assert last.compactness < 0.02 and last.fate == "undecided"  # thin, but it may come back


def test_a_light_fast_field_disperses():
    assert (
        solver.solve(solver.preset("shell", amplitude=0.0005, field_mass=0.01, t_end=400)).fate == "disperses"
    )


@pytest.mark.parametrize("charge", [0, 0.5])
def test_an_unperturbed_star_stands_still(charge):
    run = list(solver.evolve(STAR.replace(perturbation=0, field_charge=charge, t_end=1000)))
    assert [each.u_tilde_center for each in run] == pytest.approx([0.1] * 101, rel=1e-4)
    assert run[-1].fate == "bound"


def test_the_absorbing_layer_is_measured_and_its_remedy_helps():
    swelling = STAR.replace(amplitude=0.6, perturbation=-0.1)
    assert boundary_effect_on_mass(STAR) == boundary_effect_on_mass(swelling.replace(t_end=50)) == []
    (warning,) = boundary_effect_on_mass(swelling)
    assert (
        "The absorbing layer at r = 50 moves the mass inside b by about 0.74% of the whole or more"
        in warning.sentence
    )
    assert boundary_effect_on_mass(swelling.replace(radius=warning.remedies[0].value, t_end=200)) == []


def test_a_mass_works_with_any_data_and_boundary():
    r = np.linspace(0, 10, 101)
    table = solver.Table(r, 0.05 * np.exp(-((r - 5) ** 2) / 4))
    for settings in (
        {},
        {"mirror": True},
        {"table": table, "open": True},
        {"drawing": (0, 0, 0.1, 0, 0), "twist": 1},
    ):
        last = solver.solve(
            solver.preset(amplitude=0.05, field_mass=0.2, t_end=10, adaptive=True, cells=20, **settings)
        )
        assert last.stop == "finished" and last.mass > 0 and last.mass_error < 1e-5


def test_a_star_is_a_lens_with_no_shadow_and_has_an_inside():
    sky = solver.trace_sky(STAR.replace(perturbation=0), time=0, angles=[0.01, 0.3])
    later = solver.trace_sky(STAR.replace(perturbation=0), time=150, angles=[0.01, 0.3])
    assert sky.bending == pytest.approx(later.bending, abs=1e-3) and 0 < sky.bending[0] < sky.bending[1]
    assert sky.frequency_ratio[0] == pytest.approx(sky.frequency_ratio[1], rel=1e-4)
    inside = solver.look_inside(STAR.replace(amplitude=0.4, perturbation=0.02))
    assert inside.birth_tau == pytest.approx(14.849559, abs=1e-4) and inside.singular_tau > 16


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("signal --preset star", "no signal reaches null infinity. Try --preset shell."),
        ("run --preset star --slice areal", "must be the light cone for a star"),
        ("echoes --preset star", "a mass sets a scale"),
        ("run --preset star --field-mass 0", "--field-mass must be above 0"),
        ("run --preset star --field-charge 1", "above the size of --field-charge"),
        ("run --preset star --amplitude 5", "amplitude must be a number from"),
        ("run --field-mass 1 --open", "must die away far out"),
    ],
)
def test_what_means_nothing_is_refused(command, flags, cause):
    code, _, error = command(flags)
    assert code == 2 and cause in error


@pytest.mark.parametrize("r", [[0], [0, 10], [3, 0, 1e-14]])
def test_the_energy_density_at_the_centre_is_its_limit(r):
    for formula, slope in (("A exp(-r^2)", 0), ("A exp(-r^2) (1 + 2 r)", 0.2)):
        start = solver.solve(solver.preset(formula=formula, amplitude=0.1, field_mass=1, t_end=0))
        central = start.fields(r).energy_density[np.array(r) < 1e-10]
        assert central == pytest.approx((0.1**2 + slope**2) / (8 * np.pi), rel=1e-5)
