"""A typed potential: its table, its stars and its runs."""

import json
import pickle
from itertools import groupby

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from collapse_lab import solver
from collapse_lab.solver.model.matter import equations
from collapse_lab.solver.runs import first_stable_step
from collapse_lab.solver.studies import family_warnings, own_equilibrium, star_family
from collapse_lab.solver.studies.stars import stays_put

SHELL, STAR = solver.preset("shell"), solver.preset("star", perturbation=0)
F = np.geomspace(1e-4, 3, 300)


def star_of(row):
    return STAR.varied(
        field_mass=row.get("field_mass", 0), potential=row["potential"], amplitude=row["amplitude"]
    )


@pytest.mark.parametrize(
    ("text", "exact", "mass"),
    [
        ("2.5f^4", 2.5 * F**4, 0),
        ("V(f) = |f|^3", F**3, 0),
        ("f^2.5", F**2.5, 0),
        ("(1 - exp(-f))^2 / 2", np.expm1(-F) ** 2 / 2, 1),
        ("min(f^2, 1)", np.minimum(F**2, 1), 2**0.5),
        ("0.01 (1 - cos(10 f))", 0.02 * np.sin(5 * F) ** 2, 1),
        ("exp(f^2) - 1", np.expm1(F**2), 2**0.5),
    ],
)
@pytest.mark.parametrize("field", ["u_tilde", "phi"])
def test_the_table_is_the_formula_in_either_convention(text, exact, mass, field):
    matter = solver.preset("pulse", potential=text, field=field).matter
    assert matter.potential_at(F, field) / F**2 == pytest.approx(exact / F**2, rel=1e-8, abs=1e-9)
    assert matter.rest_frequency == pytest.approx(mass, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "curvature"), [("f^4", 12 * F**2), ("f^3", 6 * F), ("sin(f)^2 - f^2", 2 * np.cos(2 * F) - 2)]
)
def test_the_stiffness_is_the_curvature(text, curvature):
    couplings = solver.preset("pulse", potential=text, field_mass=2).matter.couplings
    assert equations.stiffness(couplings, F**2) == pytest.approx(4 + np.abs(curvature), rel=1e-6)


@pytest.mark.parametrize("row", range(4))
def test_stars_match_the_reference_and_stand_still(reference, row):
    wanted = reference["potential"]["stars"][row]
    star = own_equilibrium(problem := star_of(wanted))
    for name in ("mass", "frequency", "particles"):
        assert getattr(star, name) == pytest.approx(wanted[name], abs=1e-7)
    last = solver.solve(problem.varied(tolerance=1e-6, t_end=100))
    assert last.mass == pytest.approx(wanted["mass"], abs=1e-6)
    assert last.u_tilde_center == pytest.approx(wanted["amplitude"], rel=1e-4)


@pytest.mark.parametrize("row", range(2))
def test_the_heaviest_star_matches_the_reference_and_ends_the_stable_ones(reference, row):
    wanted = reference["potential"]["heaviest"][row]
    stars = star_family(star_of(wanted))
    heaviest = max(stars, key=lambda star: star.mass)
    assert heaviest.mass == pytest.approx(wanted["mass"], abs=1e-5)
    assert heaviest.amplitude == pytest.approx(wanted["amplitude"], abs=1e-4)
    # The mass rises again further on, but those stars are unstable all the same.
    assert all(star.is_stable == (star.amplitude <= heaviest.amplitude) for star in stars)


@pytest.mark.slow
def test_a_solitonic_family_has_two_stable_branches_and_runs_agree_on_all_four():
    stars = star_family(problem := STAR.varied(potential="solitonic", coupling=0.5))
    branches = [[*branch] for _, branch in groupby(stars, lambda star: star.is_stable)]
    assert [branch[0].is_stable for branch in branches] == [True, False, True, False]
    middles = [branch[len(branch) // 2] for branch in branches]
    assert [stays_put(problem, star) for star in middles] == [True, False, True, False]
    assert family_warnings(stars) == []


def test_a_star_too_wide_for_plain_shooting_has_the_mass_of_colpi_shapiro_and_wasserman():
    """For a strong quartic coupling λ, the heaviest star has 0.22 √(4λ) (Phys. Rev. Lett. 57, 2485)."""
    star = own_equilibrium(STAR.varied(potential="quartic", coupling=10_000, amplitude=0.005))
    assert round(star.mass / 200, 2) == 0.22


@pytest.mark.parametrize("row", range(2))
def test_pulses_match_the_reference(reference, row):
    wanted = reference["potential"]["pulses"][row]
    run = list(solver.evolve(SHELL.varied(**wanted["problem"], t_end=30), frames=600))
    field = CubicSpline([each.tau for each in run], [each.u_tilde_center for each in run])
    assert run[0].mass == pytest.approx(wanted["mass"], abs=1e-6)
    for value in wanted["values"]:
        assert field(value["tau"]) == pytest.approx(value["u_tilde_center"], abs=2e-6)


@pytest.mark.parametrize(
    "more", [{}, {"slice": "areal"}, {"twist": 1, "field_charge": 0.3}, {"mirror": True}]
)
def test_a_typed_mass_term_is_a_mass(more):
    typed, plain = (
        solver.solve(SHELL.varied(amplitude=0.001, t_end=20, **more, **own))
        for own in ({"potential": "0.125 f^2 + 1e-9 f^4"}, {"field_mass": 0.5})
    )
    assert typed._state.couplings.table.size and not plain._state.couplings.table.size
    assert (typed.mass, typed.u_tilde_center) == pytest.approx((plain.mass, plain.u_tilde_center), abs=1e-7)


@pytest.mark.parametrize("potential", ["quartic", "axion", "f^3", "f^2.5"])
def test_the_real_and_the_complex_kernel_agree(potential):
    real = SHELL.varied(formula="0.15 exp(-(r-6)^2)", potential=potential, field_mass=0.4, t_end=20)
    one, other = solver.solve(real), solver.solve(real.varied(formula=f"{real.formula} exp(0.7i)"))
    assert (one.problem.matter.kernel, other.problem.matter.kernel) == ("real", "general")
    assert (one.mass, abs(one.u_tilde_center)) == pytest.approx((other.mass, other.u_tilde_center), abs=1e-6)
    assert one.mass_error < 1e-5


def test_the_step_follows_the_curvature_that_the_field_reaches():
    coarse = SHELL.varied(adaptive=False, degree=5, cells=100, amplitude=1e-5, t_end=2, open=False)
    stiff = coarse.varied(potential="1e9 f^4")
    assert first_stable_step(stiff) < first_stable_step(coarse) / 5 and solver.solve(stiff).stop == "finished"


def test_a_massless_field_that_repels_itself_reaches_infinity():
    last = solver.solve(SHELL.varied(potential="10 f^4", amplitude=0.001))
    assert last.fate == "disperses" and last.radiated > 0.99 and last.mass_error < 1e-5


def test_the_slice_the_inside_and_the_sky_follow_the_potential():
    problem = SHELL.varied(potential="f^4")
    inside, free = solver.look_inside(problem), solver.look_inside(SHELL)
    assert inside.failure is None and inside.singular_tau_uncertainty < 1e-4
    assert inside.singular_tau > free.singular_tau + 1
    # The mass that is carried along the rays from a slice must be the one that the scheme finds on the cone.
    assert solver.solve(problem.varied(slice="areal", amplitude=0.002, t_end=0)).mass_error < 1e-6
    star = STAR.varied(potential="quartic")
    far, near = (solver.trace_sky(each, time=0, angles=[0.3]).bending[0] for each in (STAR, star))
    assert near > 1.1 * far > 0


def test_a_run_stops_with_the_reason_where_the_potential_turns_negative():
    last = solver.solve(SHELL.varied(potential="-f^4", field_mass=0.5))
    assert last.stop == "potential_limit" and last.resolved and last.t > 10
    assert "beyond f = 0.353 the potential turns negative" in last.warnings[0]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--potential '1 + f^2'", "it is 1 at f = 0"),
        ("--potential f", "vanish at least as quickly as f²"),
        ("--potential 'f^2 log(f)'", "vanish at least as quickly as f²"),
        ("--potential '-f^2' --field-mass 1", "a maximum at f = 0"),
        ("--potential 'f^2 (f > 1)'", "must be continuous"),
        ("--potential 'sqrt(-1 - f)'", "not finite"),
        ("--potential 'A f^4'", "unknown name 'A'"),
        ("--potential 'i f^4'", "unknown name 'i'"),
        ("--potential '__import__(1)'", "unknown name"),
        ("--potential '1e6 f^2'", "a mass of 1.41e+03"),
        ("--potential f^3", "more quickly than f³"),
        ("--potential '-100 f^4' --field-mass 0.5", "the potential turns negative"),
        ("--particle-ev 1e-10", "needs a field with a mass"),
        ("--field-mass 1 --particle-ev 1 --length-km 1", "give one of them"),
    ],
)
def test_refusals_name_their_cause(command, flags, cause):
    code, _, error = command(f"run --preset shell {flags}")
    assert code == 2 and cause in error


def test_a_coupling_or_a_potential_without_effect_is_named(command):
    assert "coupling has no effect" in command("run --preset shell --t-end 0 --coupling 3")[2]
    assert "potential has no effect" in command("run --preset shell --t-end 0 --potential '0 f^4'")[2]


def test_the_command_gives_a_star_in_physical_units(command):
    flags = (
        "--preset star --potential '2.5 f^4' --amplitude 0.1 --perturbation 0 --t-end 10 --particle-ev 1e-10"
    )
    result = json.loads(command(f"run {flags} --json")[1])
    # ħc/mc² is 1.97327 km for this particle, and GM/c² is 1.476625 km for the Sun.
    assert result["physical"]["mass_solar_masses"] == pytest.approx(0.7228307 * 1.97327 / 1.476625, rel=1e-5)
    assert result["physical"]["t_seconds"] == pytest.approx(19.7327 / 299792.458, rel=1e-5)
    assert result["physical"]["star_radius_km"] == pytest.approx(1.97327 * result["star_radius"], rel=1e-5)


def test_a_saved_run_with_a_potential_and_a_complex_table_goes_on_as_it_would_have(data):
    run = solver.load(data / "version6.h5")
    problem = pickle.loads(pickle.dumps(run.problem))
    assert (problem.potential, problem.coupling, problem.table.is_complex) == ("axion", 0.2, True)
    *_, resumed = solver.resume(run.snapshots[-1], t_end=8)
    assert resumed.u_tilde_center == pytest.approx(
        solver.solve(problem.varied(t_end=8)).u_tilde_center, abs=1e-5
    )
