import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.studies.convergence import Spoiler, spoilers_in


@pytest.fixture(scope="module")
def example1():
    return list(solver.converge(solver.preset()))


@pytest.mark.parametrize("degree", range(1, 6))
@pytest.mark.parametrize(("error", "excess"), [("error_u", 1), ("error_g", 2)])
def test_errors_and_orders_are_the_papers(example1, reference, degree, error, excess):
    table = reference["convergence"]
    errors = [getattr(point, error) for point in example1 if point.degree == degree]
    np.testing.assert_allclose(errors, table[error][str(degree)], rtol=0.02)
    slope = np.polyfit(np.log(table["cells"][1:]), np.log(errors[1:]), 1)[0]
    assert -slope == pytest.approx(degree + excess, abs=0.15)


def test_the_papers_reference_resolution_gives_the_same(example1):
    finer = list(solver.converge(solver.preset(), reference_cells=6400, degrees=[3]))
    np.testing.assert_allclose(
        [p.error_u for p in finer], [p.error_u for p in example1 if p.degree == 3], rtol=1e-3
    )


def test_spoilers_are_told_apart(example1):
    assert spoilers_in(example1) == [Spoiler.COARSE]
    assert spoilers_in(list(solver.converge(solver.preset("example2")))) == [Spoiler.KINK]
    smooth = spoilers_in(list(solver.converge(solver.preset("dispersal"))))
    assert smooth == [Spoiler.ROUND_OFF, Spoiler.TIME_STEP]


def test_a_reference_that_is_too_coarse_is_refused():
    with pytest.raises(ValueError, match="at least 640"):
        solver.converge(solver.preset(), reference_cells=320)


def test_a_tables_spline_is_blamed_where_it_limits_the_order():
    r = np.linspace(0, 10, 41)
    tabled = solver.preset(table=solver.Table(r, 0.3 * np.exp(-((r - 5) ** 2))))
    points = list(solver.converge(tabled, degrees=[5]))
    assert {point.spoiler_u for point in points} == {
        None,
        Spoiler.TABLE,
    } and Spoiler.COARSE not in spoilers_in(points)
