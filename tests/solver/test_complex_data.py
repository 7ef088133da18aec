"""Complex formulas, tables and slices."""

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.files import profiles_csv

OPEN = solver.preset("shell", radius=14, t_end=0)
R = np.linspace(0, 14, 281)
WAVE = 0.08 * np.exp(-((R - 6) ** 2) - 1.5j * R)
MASS = 0.441294


def table_text(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(R, *columns, strict=True))]).encode()


@pytest.mark.parametrize(
    "phase", ["exp(-1.5 i r)", "Exp[-1.5 I r]", "np.exp(-1.5j*r)", "(cos(1.5 r) - 1im sin(1.5 r))"]
)
def test_a_complex_formula_is_a_twist(phase):
    typed = solver.solve(OPEN.varied(formula=f"0.08 exp(-(r-6)^2) {phase}"))
    twisted = solver.solve(OPEN.varied(formula="0.08 exp(-(r-6)^2)", twist=1.5))
    assert typed.mass == pytest.approx(MASS, abs=1e-6) == twisted.mass
    assert typed.fields([6.0]).u_tilde == pytest.approx(twisted.fields([6.0]).u_tilde, abs=1e-7)


def test_a_named_value_comes_before_the_imaginary_unit_and_overflow_is_still_mended():
    assert OPEN.varied(formula="0.1 exp(-i r^2); i=2").matter.kernel == "paper"
    far = OPEN.varied(formula="0.1 exp(i r) (exp(r) / (1 + exp(2 r)))").initial_u([2000.0])
    assert far == pytest.approx([0])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"formula": "abs(i r)"}, "real numbers only"),
        ({"formula": "j r"}, "unknown name 'j'"),
        ({"inflow": "i t"}, "unknown name 'i'"),
    ],
)
def test_what_cannot_be_complex_is_refused(settings, cause):
    with pytest.raises(ValueError, match=cause):
        solver.preset(**settings)


@pytest.mark.parametrize("names", ["u_tilde_real,u_tilde_imag", "Re(phi),Im(phi)", "phi.re,phi.im", "re,im"])
def test_a_table_with_two_parts_is_complex_and_says_so(names):
    table = solver.read_table(table_text(f"r,{names}", WAVE.real, WAVE.imag))
    assert table == solver.Table(R, WAVE) and "imaginary part" in table.notes[0]
    assert solver.solve(OPEN.varied(table=table)).mass == pytest.approx(MASS, abs=1e-6)


def test_the_modulus_beside_the_parts_is_not_run_unless_it_is_asked_for():
    text = table_text("r,u_tilde,u_tilde_real,u_tilde_imag", np.abs(WAVE), WAVE.real, WAVE.imag)
    assert solver.read_table(text) == solver.read_table(text, "r,u_tilde") == solver.Table(R, WAVE)
    assert solver.read_table(text, "1,2") == solver.Table(R, np.abs(WAVE))
    assert solver.read_table(text, "r,u_tilde_real") == solver.Table(R, WAVE.real)


def test_the_lab_reads_its_own_charged_profiles_back():
    first = solver.solve(solver.preset("charged", t_end=0))
    table = solver.read_table(profiles_csv(first).encode())
    again = solver.solve(first.problem.varied(table=table, twist=0))
    assert (again.mass, again.charge) == pytest.approx((first.mass, first.charge), abs=1e-6)


@pytest.mark.parametrize("kind", ["areal", "isotropic", "painleve"])
def test_a_constant_phase_changes_nothing_on_a_slice(kind):
    real = OPEN.varied(formula="0.08 exp(-(r-6)^2)", slice=kind, t_end=6)
    one, other = solver.solve(real), solver.solve(real.varied(formula=f"{real.formula} exp(0.7i)"))
    assert (other.slice_mass, other.mass) == pytest.approx((one.slice_mass, one.mass), abs=1e-8)
    assert other.fields([1.0]).u_tilde == pytest.approx(np.exp(0.7j) * one.fields([1.0]).u_tilde, abs=1e-7)


def test_a_weak_complex_slice_evolves_as_in_flat_space():
    """By d'Alembert's formula, the field at the centre is then (r φ)′ + r Π, taken at r = τ."""
    problem = OPEN.varied(formula="1e-4 exp(-(r-6)^2 - i r)", momentum="1e-4 i exp(-(r-5)^2)", t_end=5.5)
    last = solver.solve(problem)
    r = last.tau
    exact = 1e-4 * (
        (1 - 2 * r * (r - 6) - 1j * r) * np.exp(-((r - 6) ** 2) - 1j * r) + 1j * r * np.exp(-((r - 5) ** 2))
    )
    assert last.fields([0]).u_tilde[0] == pytest.approx(exact, rel=1e-4)
    on_slice = solver.moment(problem, tau=0, radii=[5.0, 6.0])
    assert on_slice.field == pytest.approx(1e-4 * np.exp([-1, 0]), rel=1e-4)
