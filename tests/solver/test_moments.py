"""Moments of time, and data from other codes that need an earlier cone or another kind of slice."""

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.studies import Film

PULSE = solver.preset(formula="0.1 exp(-((r-6)/1.2)^2)", slice="areal")
COLLAPSING = PULSE.replace(formula="0.3 exp(-((r-6)/1.2)^2)")
STRONG = solver.preset(formula="0.46 exp(-(r/2)^2)", field="phi", slice="areal")


@pytest.mark.parametrize("case", range(2))
@pytest.mark.parametrize("index", range(3))
def test_slices_are_the_references(reference, case, index):
    known = reference["moments"]["values"][case]
    expected = known["slices"][index]
    found = solver.moment(
        PULSE.replace(formula=known["formula"]), tau=expected["tau"], radii=[10, *expected["r"]]
    )
    for name in ("u_tilde", "momentum", "mass_aspect", "lapse"):
        np.testing.assert_allclose(getattr(found, name)[1:], expected[name], atol=1e-5, rtol=0, err_msg=name)
    assert found.height[0] == pytest.approx(expected["depth"], abs=1e-4) and found.uncertainty < 1e-5


@pytest.mark.parametrize(
    "problem",
    [PULSE, STRONG, PULSE.replace(field_mass=1, formula="0.02 exp(-(r/2)^2)")],
    ids=["pulse", "strong", "massive"],
)
def test_the_moment_at_zero_gives_the_data_back(problem):
    found = solver.moment(problem, tau=0, radii=np.append(np.linspace(0, 10, 51), 25))
    np.testing.assert_allclose(found.u_tilde, problem.data.given_field(found.r)[0], atol=1e-6)
    np.testing.assert_allclose(found.momentum, 0, atol=2e-5)
    assert found.mass_aspect[-1] == pytest.approx(problem.first_cone.slice_mass, abs=1e-6)
    assert found.lapse_far[-1] == pytest.approx(1 / found.a[-1], abs=1e-6)  # as Schwarzschild's is


def test_the_field_is_also_given_in_the_users_convention():
    found = solver.moment(STRONG, tau=0, radii=[0])
    assert (found.field[0], found.u_tilde[0]) == pytest.approx((0.46, 0.46 * np.sqrt(4 * np.pi)), abs=1e-6)


@pytest.mark.parametrize(("name", "tau"), [("shell", 14), ("charged", 12), ("star", 25), ("cavity", 38)])
def test_a_moment_obeys_the_constraint_for_any_matter(name, tau):
    from scipy.integrate import cumulative_simpson

    found = solver.moment(solver.preset(name), tau=tau, radii=np.linspace(0, 8, 401))
    mass = cumulative_simpson(4 * np.pi * found.r**2 * found.energy_density, x=found.r, initial=0)
    np.testing.assert_allclose(mass, found.mass_aspect, atol=2e-5)
    assert mass[-1] > 0.05 and (np.diff(found.lapse) > -1e-9).all()


def test_a_star_in_equilibrium_looks_the_same_on_a_moment_and_on_a_cone():
    star = solver.preset("star", perturbation=0, t_end=0)
    cone = solver.solve(star).fields(r := np.linspace(0, 15, 31))
    found = solver.moment(star, tau=20, radii=r)
    np.testing.assert_allclose(found.u_tilde, np.abs(cone.u_tilde), atol=1e-5)
    np.testing.assert_allclose(found.lapse_far, np.sqrt(cone.g * cone.g_tilde), atol=1e-5)


def test_what_data_on_a_cone_do_not_determine_is_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="Beyond r = 3.* do not determine"):
        found = solver.moment(solver.preset("shell"), tau=3, radii=[1, 2.9, 3.1, 9])
    assert np.isnan([found.u_tilde, found.a, found.lapse]).tolist() == [[False, False, True, True]] * 3


def test_there_is_no_moment_once_the_lapse_has_collapsed():
    with pytest.warns(UserWarning, match="only get to about τ = 4.5"):
        assert solver.moment(COLLAPSING, tau=5).r.size == 0


@pytest.mark.parametrize(
    ("options", "word"), [({"tau": -1}, "tau"), ({"radii": [-1]}, "radii"), ({"radii": []}, "radii")]
)
def test_a_bad_time_or_radius_is_refused(options, word):
    with pytest.raises(ValueError, match=word):
        solver.moment(PULSE, **{"tau": 1} | options)


def test_the_pictures_agree_with_the_numbers_and_end_in_flamms_paraboloid():
    film = Film(COLLAPSING.replace(t_end=60))
    for time in (0, 3, 6.5):
        whole = film.at(time)
        exact = solver.moment(COLLAPSING, tau=max(whole.tau[0], 0), radii=whole.r)
        np.testing.assert_allclose(whole.u_tilde, exact.u_tilde, atol=3e-3)
        np.testing.assert_allclose(whole.compactness, 1 - exact.a**-2, atol=3e-3)
    last, mass = film.at(60), solver.solve(solver.for_study(COLLAPSING, t_end=200)).black_hole_mass
    flamm = 2 * np.sqrt(2 * mass * (last.r[outside := last.r > 3 * mass] - 2 * mass))
    np.testing.assert_allclose(np.diff(last.height[outside]).sum(), flamm[-1] - flamm[0], rtol=5e-3)
    assert last.log_lapse[0] < np.log(1e-3)


@pytest.mark.parametrize("t_end", [5, 18, 22, 26])
def test_a_moment_does_not_depend_on_when_the_run_ends(t_end):
    short, long = (Film(solver.preset("shell", t_end=each)).at(t_end) for each in (t_end, 80))
    assert short.tau[0] == pytest.approx(long.tau[0], abs=0.02)
    np.testing.assert_allclose(short.u_tilde, np.interp(short.r, long.r, long.u_tilde), atol=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem",
    [
        *map(solver.preset, ("example1", "example2", "cavity", "charged")),
        *(solver.preset("shell", amplitude=each) for each in (0.0022335, 0.02)),
        solver.preset("shell", t_end=3000),
        solver.preset("star", amplitude=0.4, perturbation=0.02),
        STRONG,
    ],
)
def test_the_moments_of_any_collapse_go_forwards_until_the_lapse_has_collapsed(problem):
    film = Film(problem)
    slices = [film.at(time) for time in film.times(130)]
    assert np.diff([each.tau[0] for each in slices]).min() > -1e-3
    assert max(each.log_lapse.max() for each in slices) < 0.01 and slices[-1].log_lapse[0] < np.log(0.02)
    assert all(np.isfinite([each.height, each.density]).all() for each in slices)


@pytest.mark.parametrize("case", range(2))
def test_data_whose_horizon_is_born_before_their_slice_run_from_an_earlier_cone(reference, case):
    known = reference["strong_slices"]["values"][case]
    problem = solver.preset(
        formula=known["formula"], slice=known["slice"], field="phi", adaptive=True, t_end=100
    )
    first, *_, last = solver.evolve(problem, frames=2)
    assert first.tau < known["birth_tau"] < 0 and "earlier light cone" in " ".join(last.warnings)
    assert problem.first_cone.slice_mass == pytest.approx(known["slice_mass"], abs=1e-6)
    assert last.black_hole_mass == pytest.approx(known["black_hole_mass"], abs=1e-5)
    inside = solver.look_inside(problem)
    assert (inside.birth_tau, inside.singular_tau) == pytest.approx(
        (known["birth_tau"], known["singular_tau"]), abs=1e-4
    )


def test_data_that_come_out_of_a_white_hole_are_refused_with_the_reason():
    with pytest.raises(ValueError, match="comes out of a white hole"):
        solver.solve(STRONG.replace(formula="0.7 exp(-(r/2)^2)"))


def test_a_painleve_slice_has_the_mass_of_its_constraint_and_leads_to_the_same_space_time():
    field, slope = "0.1 exp(-((r-8)/2)^2)", "-0.05 (r-8) exp(-((r-8)/2)^2)"
    problem = solver.preset(
        formula=field, momentum=slope, slice="painleve", radius=20, adaptive=True, t_end=1
    )
    assert problem.first_cone.slice_mass == pytest.approx(0.511730, abs=1e-6)
    assert problem.first_cone.inward_share == pytest.approx(1) and solver.solve(problem).mass_error < 1e-6
    # Taken from there to a polar slice, the data must obey that slice's own constraint, and keep their mass.
    polar = solver.moment(problem, tau=0, radii=np.linspace(0, 40, 801))
    again = solver.preset(table=solver.Table(polar.r, polar.u_tilde, momentum=polar.momentum))
    assert again.first_cone.slice_mass == pytest.approx(0.511730, abs=1e-5)
    r = np.linspace(0, 10, 51)
    np.testing.assert_allclose(again.initial_u_tilde(r), problem.initial_u_tilde(r), atol=1e-5)


def table_text(header, *columns):
    return "\n".join(
        [header, *(",".join(map(repr, row)) for row in np.column_stack(columns).tolist())]
    ).encode()


R = np.linspace(0, 200, 1001)
BUMP = np.where(R < 21, 0.05 * np.exp(-((R / 3) ** 2)), 0)


@pytest.mark.parametrize("name", ["v", "Pi0", "Pi_0", "Pi_tilde", "Pi/a"])
def test_a_column_of_momenta_is_known_by_its_other_names(name):
    assert solver.read_table(table_text(f"r,u,{name}", R, 0 * R, BUMP)).momentum == tuple(BUMP)


def test_a_column_that_is_left_out_is_named_and_a_momentum_is_not_taken_for_the_field():
    assert "Left out: 'speed' (column 3)." in solver.read_table(table_text("r,u,speed", R, BUMP, R)).notes[0]
    with pytest.raises(ValueError, match="none for the field"):
        solver.read_table(table_text("r,Pi", R, BUMP))
    assert solver.read_table(table_text("r,Pi", R, BUMP), "1,2").u_tilde == tuple(BUMP)


def test_zeros_at_the_end_of_a_slices_table_do_not_count_as_its_reach():
    problem = solver.preset(table=solver.read_table(table_text("r,u_tilde,Pi", R, 0 * R, BUMP)), field_mass=1)
    assert problem.radius < 25 and problem.first_cone.slice_mass == pytest.approx(0.00528742, abs=1e-8)
