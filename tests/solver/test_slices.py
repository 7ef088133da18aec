"""Data on a moment of time."""

import json
import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_bvp, solve_ivp

from collapse_lab import Lab, solver
from collapse_lab.app.state.links import problem_link, read_link
from collapse_lab.solver.files import from_bytes, python_for, to_bytes
from collapse_lab.solver.model.spacelike import first_cone

BUMP = "exp(-((r-6)/1.5)^2)"
R = np.linspace(0, 16, 321)
VALUES = np.exp(-(((R - 6) / 1.5) ** 2))


def write_table(header="r,u_tilde,Pi", field=0.0, momentum=0.22):
    columns = np.column_stack([R, field * VALUES, momentum * VALUES])
    np.savetxt("data.csv", columns, delimiter=",", header=header, comments="")
    return "--profile-file data.csv"


def result_of(command, line):
    code, out, error = command(f"{line} --json")
    assert code == 0, error
    return json.loads(out)


@pytest.mark.parametrize("row", [0, 1])
def test_thresholds(command, reference, row):
    known = reference["slice"]["thresholds"][row]
    found = result_of(
        command, f"threshold --formula '{known['formula']}' --field phi --slice {known['slice']} --digits 7"
    )
    assert found["upper"] == pytest.approx(known["amplitude"], rel=1e-6) and found["slice_mass"] > 0.2


@pytest.mark.parametrize("row", [0, 1])
def test_masses_and_the_birth(reference, row):
    known = reference["slice"]["masses"][row]
    settings = {name: known[name] for name in ("formula", "momentum", "slice") if name in known}
    last = solver.solve(solver.for_study(solver.preset(**settings), t_end=250))
    assert last.slice_mass == pytest.approx(known["slice_mass"], rel=1e-6)
    assert last.black_hole_mass == pytest.approx(known["black_hole_mass"], rel=1e-5)
    assert last.tau == pytest.approx(known["birth_tau"], rel=1e-5)


def test_a_weak_field_follows_dalembert():
    """r ũ on the cone is half of that on the slice at twice the radius, and half the integral of r n·∇ũ."""
    problem, r = (
        solver.preset(formula="1e-6 exp(-r^2)", momentum="1e-6 exp(-r^2)"),
        np.geomspace(0.01, 1000, 200),
    )
    exact = np.exp(-4 * r * r) + (1 - np.exp(-4 * r * r)) / (4 * r)
    np.testing.assert_allclose(1e6 * problem.initial_u_tilde(r), exact, atol=1e-7)


def test_the_mass_error_covers_the_way_to_the_cone(monkeypatch):
    problem = solver.for_study(solver.preset(formula=f"0.35 {BUMP}", slice="areal"), t_end=0, tolerance=1e-9)
    exact = solver.solve(problem)
    monkeypatch.setattr(first_cone, "_ROUGHNESS", 9)
    monkeypatch.setattr(first_cone, "_INNER_CELLS", 12)
    monkeypatch.setattr(first_cone, "_WANTED_ERROR", 1)
    rough = solver.solve(problem.replace(formula=f"0.350 {BUMP}"))  # which no cache holds
    assert exact.mass_error < 2e-7 < abs(rough.mass / exact.mass - 1) < 1.5 * rough.mass_error


def test_a_tables_momentum_makes_a_slice_and_says_how_it_was_read(command):
    result = result_of(command, f"run {write_table()} --t-end 0")
    assert result["slice_mass"] == pytest.approx(1.663422, rel=1e-6)
    said = " ".join(result["warnings"])
    for words in ("'Pi' (column 3) as its momentum", "read as n·∇ of the field, so 50%", "38.9% had left"):
        assert words in said
    said = " ".join(result_of(command, "run --profile-file data.csv --slice cone --t-end 0")["warnings"])
    assert "is read as a light cone, which leaves that out. Use --slice areal." in said


def test_the_sign_and_the_lapse_of_a_column_can_be_chosen(command):
    columns = np.column_stack([R, 0.1 * VALUES, 0.1 * VALUES * -2 * (R - 6) / 2.25])
    np.savetxt("data.csv", columns, header="r phi kick")
    said = {
        text: " ".join(
            result_of(command, f"run --profile-file data.csv --momentum {text} --t-end 0")["warnings"]
        )
        for text in ("kick/a", "-3/a", "kick")
    }
    assert "so over 99.9% of the energy" in said["kick/a"] and "as −a n·∇" in said["-3/a"]
    assert "so 0% of" in said["-3/a"] and "as n·∇ of the field" in said["kick"]


def test_ingoing_data_lose_next_to_nothing_before_the_cone():
    shell = solver.preset("shell", amplitude=0.002, momentum="ingoing").first_cone
    assert shell.mass_within(math.inf) == pytest.approx(shell.slice_mass, rel=1e-3)
    assert solver.preset(amplitude=0.1, momentum="ingoing").first_cone.inward_share == pytest.approx(1)


def test_a_momentum_has_the_fields_convention_and_is_scaled_only_with_it():
    def mass(**settings):
        return solver.preset(**settings).first_cone.slice_mass

    plain = mass(formula="0", momentum=f"0.1 {BUMP}")
    assert mass(formula="0", momentum=f"{0.1 / math.sqrt(4 * math.pi)} {BUMP}", field="phi") == pytest.approx(
        plain
    )
    assert mass(formula="0", momentum=f"0.2 {BUMP}", amplitude=0.5) == pytest.approx(plain)
    assert mass(profile="gaussian", amplitude=1e-12, momentum=f"0.1 {BUMP}") == pytest.approx(plain)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--slice areal --amplitude 2", "no light from the centre ever gets out"),
        (f"--formula 0 --momentum '2 {BUMP}'", "no light from the centre ever gets out"),
        ("--formula '9 exp(-r^2)' --slice isotropic", "no light from the centre ever gets out"),
        (
            "--formula '2 exp(-r^2)' --slice isotropic --field-mass 2",
            "no light from the centre ever gets out",
        ),
        ("--preset shell --slice areal --field-mass 15", "--field-mass must be at most 11"),
        ("--preset charged --slice areal", "a neutral one only"),
        ("--slice isotropic --momentum ingoing", "at rest only"),
        ("--slice cone --momentum ingoing", "needs an areal slice"),
        ("--slice areal --mirror", "lies in open space"),
        ("--slice areal --inflow 0", "lies in open space"),
        ("--momentum Pi", "but there is none"),
        ("--momentum 0.1", "open boundary"),
        ("--momentum 1/r", "momentum is not finite at r = 0"),
        ("--momentum 'exp(-q)'", "momentum: unknown name 'q'"),
    ],
)
def test_refusals_name_their_cause(command, flags, cause):
    code, _, error = command(f"run {flags}")
    assert code == 2 and cause in error


def test_a_sweep_marks_trapped_data_and_keeps_its_slice(command):
    line = "sweep --preset cavity --grid 2 --amplitudes 0.001 0.1 --steepnesses 0.6 0.7 --csv map.csv --slice"
    code, _, error = command(f"{line} areal")
    assert (
        code == 0
        and "2 of these data are trapped" in error
        and Path("map.csv").read_text().count("trapped_data") == 2
    )
    assert "other settings (data is 'slice = areal'" in command(f"{line} isotropic")[2]


def test_slices_survive_files_links_scripts_and_the_component(tmp_path):
    table = solver.Table(R, 0.1 * VALUES, momentum=0.05 * VALUES)
    moving = solver.preset(table=table, momentum="-Pi", t_end=1, cells=20)
    for problem in (moving, moving.replace(slice="cone"), solver.preset("shell", slice="isotropic", t_end=1)):
        run = solver.Recording(solver.evolve(problem, frames=1))
        opened = from_bytes(to_bytes(run))
        assert opened.problem == problem and opened.snapshots[-1].slice_mass == run.snapshots[-1].slice_mass
        assert read_link("#".join(problem_link(problem))).problem == problem
        (tmp_path / "run.py").write_text(python_for(problem))
        assert runpy.run_path(tmp_path / "run.py")["problem"] == problem
    lab = Lab(preset="cavity", momentum="ingoing")
    assert (lab.slice, lab.open, lab.mirror) == ("areal", True, False)
    lab.slice = "cone"
    assert lab.momentum is None


@pytest.mark.parametrize("mass", [0.1, 1, 4])
def test_a_weak_massive_field_follows_klein_and_gordon(mass):
    problem = solver.preset(formula="1e-6 exp(-r^2)", momentum="1e-6 exp(-r^2)", field_mass=mass)
    r, k = np.geomspace(0.01, problem.boundary.layer_start, 200)[:, None], np.arange(0, 14, 0.002)
    frequency = np.hypot(k, mass)
    waves = (
        k * np.exp(-k * k / 4) * np.sin(k * r) * (np.cos(frequency * r) + np.sin(frequency * r) / frequency)
    )
    exact = 0.002 * waves.sum(axis=1, keepdims=True) / (2 * math.sqrt(math.pi) * r)
    np.testing.assert_allclose(1e6 * problem.initial_u_tilde(r), exact, atol=2e-6)


def test_a_heavy_field_is_all_overtaken_by_the_first_cone():
    first = solver.solve(
        solver.for_study(solver.preset(formula=f"0.06 {BUMP}", slice="areal", field_mass=3), t_end=0)
    )

    def growth(r, mass):
        field = 0.06 * np.exp(-(((r - 6) / 1.5) ** 2))
        return (r * field) ** 2 * ((1 - 2 * mass / r) * (2 * (r - 6) / 2.25) ** 2 + 9) / 2

    exact = solve_ivp(growth, (1e-6, 20), [0], rtol=1e-11, atol=1e-13, max_step=0.5).y[0, -1]
    assert first.slice_mass == pytest.approx(exact, rel=1e-7) and exact > 1
    assert first.mass == pytest.approx(exact, rel=1e-5) and first.mass_error < 1e-5


def test_a_massive_field_on_an_isotropic_slice_meets_the_constraint():
    def constraint(x, y):  # for x ψ
        field = 0.4 * np.exp(-x * x)
        return [y[1], -y[0] * field**2 * (4 * x * x + 4 * (y[0] / x) ** 4) / 4]

    x = np.linspace(1e-6, 8, 400)
    found = solve_bvp(
        constraint, lambda a, b: [a[0] - x[0] * a[1], b[1] - 1], x, np.array([x, x**0]), tol=1e-8
    )
    problem = solver.preset(formula="0.4 exp(-r^2)", slice="isotropic", field_mass=2)
    assert problem.first_cone.slice_mass == pytest.approx(2 * (found.y[0, -1] - 8), rel=1e-6)


def test_a_light_field_leaves_a_slice_as_a_massless_one_does(reference):
    known = reference["slice"]["masses"][0]
    problem = solver.preset(formula=known["formula"], slice="areal", field_mass=1e-4)
    last = solver.solve(solver.for_study(problem, t_end=60))
    assert last.resolved and last.tau == pytest.approx(known["birth_tau"], rel=1e-4)
