import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import erf

from collapse_lab import solver
from collapse_lab.solver.model.profiles.formula import parse_formula

R = np.linspace(0, 10, 41)
BELLS = [
    "0.3*np.exp(-(r-5)**2)",
    "lambda r: 0.3*math.exp(-(r-5)**2)",
    "3.d-1*dexp(-(r-5.0_dp)**2)",
    "phi = 0.3f*std::exp(-pow(r-5,2.0));",
    "@(r) 0.3.*exp(-(r-5).^2)",
    "3*^-1 Exp[-(r-5)^2]",
    r"$\tilde{u}_0(r) = 0.3 \exp\left(-\frac{(r-5)^2}{1}\right)$",
    "0.3*exp(-(r-r0)**2/sigma**2); r0=5; sigma=1",
    r"r₀ = 5, σ = w/2, w = 2; 0.3 e^{-(r-r_0)^2/\sigma^2}",
]
BUMPS = [
    "A*max(0,1-(r-5)^2)^4",
    "where(abs(r-5)<1, A*(1-(r-5)^2)^4, 0)",
    "np.where((r<4)|(r>6), 0, A*(1-(r-5)**2)**4)",
    "fabs(r-5) < 1 ? A*pow(1-(r-5)*(r-5), 4) : 0.0",
    "Piecewise[{{A (1-(r-5)^2)^4, 4 < r < 6}}, 0]",
    "A (1-|r-5|^2)^4 (|r-5| < 1)",
    "where(r > 4 and r < 6, A sqrt(1-(r-5)^2)^8, 0)",
]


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
        ("A*erf(r-5)", 0.45 * erf(R - 5)),
        ("√(4π) A exp(-r²)", np.sqrt(4 * np.pi) * 0.45 * np.exp(-(R**2))),
        ("A*sin(r)/r", 0.45 * np.sinc(R / np.pi)),
        ("sin(r-5)/(r-5)", np.sinc((R - 5) / np.pi)),
        ("min(r, 2, 3)^2", np.minimum(R, 2) ** 2),
        (r"\mathrm{sech}^2(r-5)", np.cosh(R - 5) ** -2),
        ("f = 2r; sin(f)", np.sin(2 * R)),
        *((spelling, 0.3 * np.exp(-((R - 5) ** 2))) for spelling in BELLS),
        *((spelling, 0.45 * np.maximum(0, 1 - (R - 5) ** 2) ** 4) for spelling in BUMPS),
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
        ("A*exp(-(r-r0)**2/sigma**2)", "'r0', 'sigma': give their values"),
        ("x; x = y + 1; y = x", "defined by itself"),
        ("r = 2; r", "the variable"),
        ("max(r)", "takes 2 values"),
        ("sin^-1(r)", "unclear"),
        ("besselj(0, r)", "unknown name 'besselj'"),
        ("where(r < 5, 0, 1)", "jumps"),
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


@given(
    st.lists(
        st.sampled_from([*"r()^*/-+.2 Aeπ[_';=,|<?:√\\{}", "exp", "log", "sqrt", "max", "Piecewise", "frac"]),
        max_size=12,
    ).map("".join)
)
def test_any_text_is_finite_data_or_a_value_error(text):
    with contextlib.suppress(ValueError):
        assert np.isfinite(solver.preset(formula=text).initial_u(R)).all()


def test_an_overflow_on_the_way_to_a_finite_value_does_no_harm():
    forms = ("0.1/(1+exp((r-5)/0.1))", "0.05 (1 - tanh(5 (r-5)))", "0.1 - 0.1 exp(10(r-5))/(1+exp(10(r-5)))")
    masses = [solver.solve(solver.preset(formula=f, radius=100, t_end=0, adaptive=True)).mass for f in forms]
    assert masses == pytest.approx([0.2000976] * 3, abs=1e-7)


@pytest.mark.parametrize(
    ("formula", "value", "slope"),
    [
        ("exp(r)/(1 + exp(r))", 1, 0),
        ("log(1 + exp(r))", 1e5, 1),
        ("sinh(r)/cosh(r) - log(cosh(r))", 1 - 1e5 + np.log(2), -1),
        ("sqrt(1 + exp(2r)) exp(-r) sin(r)", np.sin(1e5), np.cos(1e5)),
        ("(-exp(r))^3/exp(3r) + erf(exp(r))", 0, 0),
        ("asinh(exp(r)) + max(exp(r), exp(r + 1))/exp(r)", 1e5 + np.log(2) + np.e, 1),
        ("where(exp(r) > exp(r - 1), 2^r/2^(r - 1), 0)", 2, 0),
    ],
)
def test_no_overflow_is_too_large_on_any_system(formula, value, slope):
    """exp(1e5) is beyond even Linux's long doubles."""
    found = parse_formula(formula).profile(np.array([1e5]), {"amplitude": 1.0, "radius": 1e5})
    assert np.ravel(found) == pytest.approx([value, slope], rel=1e-9, abs=1e-9)


def test_a_named_value_is_computed_once_however_often_it_is_used():
    doublings = "; ".join(f"x{n + 1}=x{n}+x{n}" for n in range(22))
    assert solver.preset(formula=f"x22/2^22; x0=r; {doublings}").initial_u_tilde(3) == 3


def _trees(inner):
    pairs = st.tuples(inner, st.sampled_from(["{} + {}", "{} - {}", "{} * {}"]), inner)
    calls = st.tuples(st.sampled_from(["sin", "tanh", "arctan", "cos"]), inner)
    return pairs.map(lambda p: f"({p[1].format(p[0], p[2])})") | calls.map(lambda c: f"np.{c[0]}({c[1]})")


@given(st.recursive(st.sampled_from(["(r/10)", "0.5", "np.pi"]), _trees, max_leaves=8))
def test_values_are_numpys_and_slopes_are_their_derivatives(text):
    def numpys(r):
        return eval(text, {"np": np, "r": r})

    problem = solver.preset(formula=text)
    np.testing.assert_allclose(problem.initial_u_tilde(R), numpys(R), atol=1e-12)
    slope = np.imag(numpys(R + 1e-30j)) * 1e30
    np.testing.assert_allclose(problem.initial_u(R), numpys(R) + R * slope, atol=1e-10)
