import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver

R = np.linspace(0, 10, 41)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("A*tanh(s*(r-c))", 0.45 * np.tanh(3 * (R - 5))),
        (" 0.1 r^2 exp(-(r - c)^2) ", 0.1 * R**2 * np.exp(-((R - 5) ** 2))),
        ("sech(r−5)**2 / 4", np.cosh(R - 5) ** -2 / 4),
        ("Sin(pi r / b)", np.sin(np.pi * R / 10)),
        ("2^-r^2", 2 ** -(R**2)),
        ("-r² · 1e-3", -(R**2) * 1e-3),
        ("3", np.full_like(R, 3)),
    ],
)
def test_formulas_as_people_type_them(formula, expected):
    np.testing.assert_allclose(solver.preset(formula=formula).initial_u_tilde(R), expected, atol=1e-14)


def test_a_formula_evolves_like_the_family_that_it_spells():
    spelled = solver.preset("example3", formula="A r^2 exp(-s^2 (r-c)^2)", t_end=5)
    assert solver.solve(spelled).mass == pytest.approx(
        solver.solve(solver.preset("example3", t_end=5)).mass, abs=1e-12
    )


def test_amplitude_scales_a_formula_that_does_not_mention_it():
    assert solver.preset(formula="cos(r)", amplitude=0.25).initial_u_tilde(0) == 0.25


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("__import__('os')", "unknown name '__import__'.*character 1"),
        ("r.real", "unexpected '.'.*character 2"),
        ("exp(-r", r"expected '\)'.*character 7"),
        ("0,5*r", "decimals take a point"),
        ("1/2r", "unclear"),
        ("", "missing"),
        ("r+" * 200 + "r", "limit is 300"),
        ("(" * 30 + "r" + ")" * 30, "nested"),
        ("1/r", "not finite at r = 0"),
        ("sqrt(4-r)", "not finite"),
        ("9^9^9^9", "not finite"),
        ("1e-6/(r-3.00021)", "near r = 3"),
    ],
)
def test_refusals_give_the_reason_and_the_place(formula, reason):
    with pytest.raises(ValueError, match=f"^formula.*{reason}"):
        solver.preset(formula=formula)


@given(st.lists(st.sampled_from([*"r()^*/-+.2 Aeπ[_'", "exp", "log", "sqrt"]), max_size=12).map("".join))
def test_any_text_is_finite_data_or_a_value_error(text):
    with contextlib.suppress(ValueError):
        assert np.isfinite(solver.preset(formula=text).initial_u(R)).all()
