import math

import pytest

from collapse_lab import solver


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("amplitude", math.nan),
        ("amplitude", -101),
        ("field", "psi"),
        ("open", 1),
        ("center", 1e6),
        ("t_end", 1e7),
        ("inflow", "exp(-r)"),
        ("drawing", (1, 2)),
        ("amplitude", "0.4"),
        ("amplitude", True),
        ("steepness", 0),
        ("radius", math.inf),
        ("degree", 9),
        ("degree", 2.5),
        ("cells", 10**400),
        ("t_end", -1),
        ("tolerance", 1),
        ("profile", "box"),
        ("adaptive", "yes"),
        ("inflow", math.nan),
        ("edges", [0, 6, 4, 10]),
        ("colour", "red"),
    ],
)
def test_a_bad_value_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name}"):
        solver.preset(**{name: value})


def test_a_run_that_would_take_days_is_refused():
    with pytest.raises(ValueError, match="steps"):
        solver.Problem(cells=20_000, t_end=10_000)


def test_a_profile_brings_its_own_example():
    assert solver.preset(profile="gaussian") == solver.preset("example3")
    with pytest.raises(ValueError, match="example1, example2"):
        solver.preset("example4")
