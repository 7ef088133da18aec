"""Tables and formulas as public relativity codes write them."""

import io

import numpy as np
import pytest
from numpy.polynomial import legendre

from collapse_lab import solver
from collapse_lab.solver.common.typed_numbers import split_list
from collapse_lab.solver.model import problem_warnings
from collapse_lab.solver.model.limits import ANY

MASS, R = 1.1390637, np.linspace(0, 10, 101)
LOBATTO = np.r_[-1, legendre.Legendre.basis(5).deriv().roots(), 1]
FACES = (np.arange(20)[:, None] / 2 + (LOBATTO + 1) / 4).ravel()
FINE, X = np.linspace(3, 7, 81), np.linspace(0, 1, 401)[:-1]
HEADER = "# 1:iteration\t2:time\t3:level\t4:x\t5:phi\n"


def bell(r, t=0):
    return 0.3 * np.exp(-((r - 5 + t) ** 2))


def rows(*columns, form="%.16e"):
    file = io.StringIO()
    np.savetxt(file, np.column_stack(np.broadcast_arrays(*columns)), form, "\t")
    return file.getvalue()


def problem_of(text, **changes):
    return solver.preset(table=solver.read_table(text.encode()), adaptive=True, **{"t_end": 0, **changes})


def said_of(problem):
    return " ".join(warning.sentence for warning in problem_warnings(problem))


LAYOUTS = {
    "blocks": ("".join(f'"Time = {t}\n{rows(R, bell(R, t))}\n' for t in (0, 0.5, 1)), "several times"),
    "commented blocks": (
        "".join(f"# t = {t}\n# r u\n{rows(R, bell(R, t))}" for t in (0, 1)),
        "several times",
    ),
    "bare blocks": (rows(R, bell(R)) + "\n\n" + rows(R, bell(R, 1)), "several blocks"),
    "more times than rows allowed": (
        HEADER + "".join(rows(t, t, 0, R, bell(R, t), form="%.12g") for t in range(450)),
        "several times",
    ),
    "two levels": (HEADER + rows(0, 0, 0, R, bell(R)) + rows(0, 0, 1, FINE, bell(FINE)), "finest"),
    "fine level first": (rows(FINE, bell(FINE)) + rows(R, bell(R)), "finest"),
    "patches with ghosts": (rows(R[:55], bell(R[:55])) + rows(R[48:], bell(R[48:])), "2 grids"),
    "faces twice": (rows(FACES, bell(FACES)), ""),
    "to infinity": (rows(5 * X / (1 - X), bell(5 * X / (1 - X))) + "inf\t0", "r = ∞"),
    "another name": ("# r psi\n" + rows(R, bell(R)), "'psi' (column 2) as the field. That name is unknown"),
    "pandas": ("\tr\tu_tilde\n" + rows(np.arange(101), R, bell(R)), ""),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_the_mass_and_says_what_was_assumed(name):
    text, note = LAYOUTS[name]
    problem = problem_of(text)
    assert solver.solve(problem).mass == pytest.approx(MASS, abs=2e-7) and 9 < problem.radius < 13
    assert note in said_of(problem) if note else said_of(problem) == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (rows(FACES, bell(FACES) + 0.1 * (np.arange(120) >= 60)), "line 61: the field jumps at r = 5"),
        (rows(R, bell(R)) + rows(FINE, bell(FINE, 1)), "comes again .* with another value"),
        (rows(np.arange(50_000), 0, form="%d"), "limit is 20000 rows"),
    ],
    ids=["jump", "levels of two times", "too long"],
)
def test_what_cannot_be_joined_is_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        solver.read_table(text.encode())


# An even grid is recovered exactly. A stretched one is fitted, which leaves a tenth of the rounding.
@pytest.mark.parametrize(
    ("r", "error"), [(np.linspace(0, 10, 1024), 1e-9), (10 * np.sinh(X) / np.sinh(X[-1]), 1e-4)]
)
def test_rounded_radii_run_as_exact_ones_do(r, error):
    rounded, exact = (
        problem_of(rows(r, bell(r), form=(form, "%.12e")), t_end=12) for form in ("%.3f", "%.16e")
    )
    one, other = solver.solve(rounded), solver.solve(exact)
    assert one.mass == pytest.approx(other.mass, rel=error) and one.steps < 1.5 * other.steps
    assert "cuts" not in said_of(rounded)


@pytest.mark.parametrize("shape", ["0.21 tanh(1.4 (r - 4.4))", "0.21 tanh(1.4 (r - 4.4)) + 0.002 r"])
def test_rounding_sets_no_false_inflow(shape):
    exact, r = solver.preset(formula=shape, adaptive=True, t_end=12), np.linspace(0, 10, 3001)
    rounded = solver.solve(problem_of(rows(r, exact.initial_u_tilde(r), form="%.6f"), t_end=12))
    assert rounded.mass == pytest.approx(solver.solve(exact).mass, abs=1e-5)


@pytest.mark.parametrize(
    "formula",
    [
        "0.3 .* exp.(-(r .- 5) .^ 2)",
        "r -> @. 0.3 * exp(-(r - 5)^2) .+ 0",
        "0.3*exp(-(x-5)^2)",
        "0.3*exp(-(r-x)^2); x=5",
        "0.3*exp(-(r-5)**2)  # pulse",
        "0.3*exp(-(r-5).^2); % pulse",
        "0.3d0*exp(-(r-5)**2) ! pulse",
        "0.3*exp(-pow(r-5,2) /* wide */); // pulse",
        "0.3 Exp[-(r-5)^2] (* pulse *)",
        "0.3*exp(-(r-5)**2) if r<20 else 0",
        "0 if (r>20) else 1 if r<0 else 0.3*exp(-(r-5)**2)",
        "0.3 if(r<20, exp(-(r-5)^2), 0)",
        "Piecewise((0.3*exp(-(r-5)**2), (r >= 0) & (r < 20)), (0, True))",
    ],
)
def test_formulas_of_other_languages(formula):
    problem = solver.preset(formula=formula, t_end=0, adaptive=True)
    assert solver.solve(problem).mass == pytest.approx(MASS, abs=1e-7)
    assert ("x is taken for the radius" in said_of(problem)) == ("(x-5)" in formula)


def test_the_threshold_of_an_independent_code():
    """The Julia code in rita-png/gravitational-collapse uses 0.1246505 for this family."""
    family = solver.preset(formula="A r exp(-(r - 0.7)^2/0.3^2)", field="phi", radius=3, amplitude=0.12)
    *_, found = solver.find_threshold(solver.for_study(family), digits=8)
    assert found.amplitude == pytest.approx(0.1246505, abs=1e-7)


@pytest.mark.parametrize(
    ("text", "value"),
    [("0,002", 0.002), ("1/1.5", 2 / 3), ("−1,5e-3", -0.0015), ("1 / 4", 0.25), ("0,500", 0.5)],
)
def test_numbers_as_people_type_them(text, value):
    assert ANY.parsed("amplitude", text) == value


@pytest.mark.parametrize(("text", "cause"), [("1,500", "ambiguous"), ("1/0", "finite"), ("1,2,3", "finite")])
def test_a_doubtful_number_is_refused(text, cause):
    with pytest.raises(ValueError, match=f"^amplitude .*{cause}"):
        ANY.parsed("amplitude", text)


def test_a_list_tells_its_commas_apart():
    assert split_list("0,20, 0,002;0.0,05 10,0") == ["0", "20", "0,002", "0.0", "05", "10", "0"]
