"""A charged field, outside its hole and inside."""

import json
import math
from functools import cache

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from collapse_lab import solver
from collapse_lab.solver.files import from_bytes, history_csv, profiles_csv, to_bytes

CHARGED = solver.preset("charged")


def problem_of(run):
    return CHARGED.replace(**run["problem"], t_end=run["values"][-1]["t"])


@pytest.mark.parametrize("row", range(3))
def test_runs(reference, row):
    run = reference["charge"]["runs"][row]
    times = [values["t"] for values in run["values"]]
    for values, snapshot in zip(run["values"], solver.evolve(problem_of(run), times=times), strict=True):
        assert {name: getattr(snapshot, name) for name in values} == pytest.approx(values, abs=1e-6)
    assert snapshot.fate == "collapses" and snapshot.mass_error < 1e-7


def test_the_command(command, reference):
    line = "run --preset shell --radius 16 --amplitude 0.005 --twist 1 --field-charge 0.5 --t-end 300 --json"
    result, known = json.loads(command(line)[1]), reference["charge"]["runs"][2]["values"][-1]
    assert {name: result[name] for name in known} == pytest.approx(known, abs=1e-5)
    assert result["black_hole_charge"] / result["black_hole_mass"] == pytest.approx(0.971, abs=1e-3)
    neutral = json.loads(command("run --t-end 0 --field-charge 1 --json")[1])
    assert (neutral["charge"], neutral["u_tilde_center"]) == (0, pytest.approx(-0.45))
    assert "no effect without a twist" in neutral["warnings"][0]


def test_a_faint_twist_leaves_the_papers_field():
    plain = solver.preset("example3", t_end=10, cells=60)
    real, twisted = solver.solve(plain), solver.solve(plain.replace(twist=1e-14, field_charge=0.1))
    np.testing.assert_allclose(twisted.fields().u, real.fields().u, atol=1e-9)
    assert (twisted.mass, twisted.tau) == pytest.approx((real.mass, real.tau), rel=1e-10)


def test_conjugation_turns_the_charge_alone():
    one, other = (
        solver.solve(CHARGED.replace(t_end=30, twist=sign, field_charge=sign / 2)) for sign in (1, -1)
    )
    assert (one.mass, one.tau, one.charge) == pytest.approx((other.mass, other.tau, other.charge), rel=1e-9)
    opposite = solver.solve(CHARGED.replace(t_end=30, field_charge=-0.5))
    assert (opposite.mass, -opposite.charge) == pytest.approx((one.mass, one.charge), rel=1e-9)


@pytest.mark.slow
def test_orders_of_convergence():
    points = solver.converge(CHARGED, degrees=[1, 2, 3], cells=[80, 160], reference_cells=320)
    orders = {point.degree: (point.order_u, point.order_g) for point in points if point.cells == 160}
    assert orders == {degree: pytest.approx((degree + 1, degree + 2), abs=0.2) for degree in (1, 2, 3)}


def test_a_shell_that_bounces_at_the_last_moment_is_not_called_a_hole():
    run = list(solver.evolve(CHARGED.replace(amplitude=0.00473, field_charge=1, t_end=200)))
    assert run[0].compactness > 0.99 and min(each.compactness for each in run) < 0.7
    bounce = min(run, key=lambda each: each.compactness).t
    holes = [each for each in run if each.fate == "collapses"]
    assert holes and holes[0].t > bounce and all(each.trapped_mass < 2.4 < run[0].mass / 5 for each in holes)
    assert run[-1].black_hole_mass == pytest.approx(2.317, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_fate_and_its_mass_hold_in_a_long_run(seed):
    low, high = {"amplitude": 0.002, "twist": -1.5, "field_charge": 0.1, "steepness": 0.5}, (0.006, 1.5, 1, 1)
    values = np.random.default_rng(seed).uniform([*low.values()], high).tolist()
    problem = CHARGED.replace(**dict(zip(low, values, strict=True)), t_end=700)
    *run, last = solver.evolve(problem, frames=175)
    assert last.fate == ("disperses" if seed == 2 else "collapses")  # that one is weak and strongly charged
    decided = [each for each in run if each.fate != "undecided"]
    assert len(decided) > len(run) / 2
    assert decided == run[-len(decided) :] and {each.fate for each in decided} == {last.fate}
    for each in decided * (last.fate == "collapses"):
        assert (
            abs(each.black_hole_mass - last.black_hole_mass)
            <= each.black_hole_mass_error + last.black_hole_mass_error
        )
        assert abs(each.black_hole_charge) < each.black_hole_mass


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("run --preset charged --amplitude 0.005 --field-charge 1", "inside a white hole"),
        (
            "run --preset charged --mirror",
            "means nothing with charge. Use open space (--open) in place of --mirror, or",
        ),
        ("run --preset pulse --twist 1 --field-charge 1 --inflow 0", "means nothing with charge"),
        ("run --twist 1 --field-charge 1", "must have died away at the boundary"),
        ("run --twist 1 --open", "must die away far out"),
        ("run --preset charged --slice areal", "a neutral one only"),
        ("run --preset charged --twist 100", "twist must be a number from"),
        ("echoes --preset charged", "Use --twist 0."),
    ],
)
def test_what_means_nothing_is_refused(command, flags, cause):
    code, _, error = command(flags)
    assert code == 2 and cause in error


def test_a_twisted_neutral_field_keeps_its_mass_in_a_mirror():
    *_, closed, last = solver.evolve(solver.preset("cavity", twist=0.5, amplitude=0.001, t_end=40), frames=4)
    assert last.mass == pytest.approx(closed.mass, rel=1e-6) and last.bounces == 1


@pytest.mark.parametrize("row", range(2))
def test_the_ringing(reference, row):
    run = reference["charge"]["runs"][row]
    *_, signal = solver.measure_signal(solver.for_study(problem_of(run)))
    assert [signal.omega_real, signal.omega_imag] == pytest.approx(run["omega"], abs=1e-3)
    assert signal.charge_radiated == pytest.approx(run["values"][0]["charge"] - signal.final_charge, abs=1e-3)


@pytest.mark.parametrize("row", range(2))
def test_inside(reference, row):
    run = reference["charge"]["runs"][row]
    known, last = run["inside"], run["values"][-1]
    inside = solver.look_inside(problem_of(run), taus=known["taus"])
    for name in ("singular_tau", "horizon_radius", "u_tilde_center"):
        assert getattr(inside, name) == pytest.approx(known[name], abs=1e-5)
    root = math.sqrt(last["mass"] ** 2 - last["charge"] ** 2)
    assert inside.r_minus == pytest.approx(last["mass"] - root, rel=0.01)
    assert inside.inner_horizon_radius == pytest.approx(inside.r_minus, rel=0.01)
    assert inside.inflation_rate == pytest.approx(root / inside.r_minus**2, rel=0.05)
    assert row or inside.birth_tau < inside.cauchy_end_tau < inside.singular_tau


@pytest.mark.slow
def test_the_charge_scales_at_the_threshold():
    *_, found = solver.find_threshold(solver.for_study(CHARGED), scaling=True)
    assert found.failure is None and found.charge.gamma == pytest.approx(0.883, abs=0.02)
    assert abs(found.scaling.gamma - 0.374) < found.scaling.uncertainty < 0.01
    assert abs(found.curvature.gamma - 0.374) < found.curvature.uncertainty < 0.05


def test_the_late_sky_is_reissner_and_nordstroms():
    last, angle, camera = solver.solve(CHARGED.replace(t_end=600)), 1.1, CHARGED.radius

    def gap(x):
        return 1 - 2 * last.mass * x + (last.charge * x) ** 2

    def rate(x):
        return gap(1 / camera) / (camera * math.sin(angle)) ** 2 - x * x * gap(x)

    nearest = brentq(rate, 1 / camera, 1 / 7)
    turns = [
        quad(lambda s: 2 * s / math.sqrt(rate(nearest - s * s)), 0, math.sqrt(nearest - x))[0]
        for x in (0, 1 / camera)
    ]
    sky = solver.trace_sky(CHARGED, time=600, angles=[angle])
    assert sky.bending[0] == pytest.approx(sum(turns) - math.pi + angle, abs=1e-3)


@cache
def frozen_run():
    """With so little charge, the horizon soon stops growing, and its inside is frozen."""
    return solver.Recording(
        solver.evolve(CHARGED.replace(field_charge=0.01, twist=0.1, t_end=260), frames=13)
    )


def test_a_saved_run_continues_behind_its_horizon():
    run = frozen_run()
    opened = from_bytes(to_bytes(run))
    assert opened.problem == run.problem and opened.snapshots[-2]._state.frozen
    np.testing.assert_array_equal(opened.history["charge"], run.history["charge"])
    *_, again = solver.resume(opened.snapshots[-2], t_end=260)
    for name in ("mass", "charge", "signal", "u_tilde_center"):
        assert getattr(again, name) == pytest.approx(getattr(run.snapshots[-1], name), rel=1e-5)
    assert again.mass_error < 1e-6


def test_tables_hold_the_parts_and_the_charge():
    last = frozen_run().snapshots[-1]
    table = np.genfromtxt(profiles_csv(last).splitlines(), delimiter=",", names=True)
    np.testing.assert_allclose(np.hypot(table["u_tilde_real"], table["u_tilde_imag"]), table["u_tilde"])
    assert table["charge"][-1] == pytest.approx(last.charge, rel=1e-3)
    assert history_csv(frozen_run()).partition("\n")[0].endswith(",charge,u_tilde_center")
