from itertools import pairwise

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.studies.method.convergence import Spoiler, notes_on, spoilers_in
from collapse_lab.solver.studies.method.cost import measure_costs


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


@pytest.mark.parametrize("mesh", ["equal", "uneven"])
def test_the_orders_beyond_the_paper_are_the_references(reference, mesh):
    problem = solver.preset("example3", inflow=0)
    points = list(solver.converge(problem, t=5, degrees=[1, 2, 3], cells=(160, 320), mesh=mesh))[1::2]
    rows = [row for row in reference["orders"]["values"] if row["mesh"] == mesh]
    for point, row in zip(points, rows, strict=True):
        assert (point.degree, point.unknowns) == (row["degree"], 320 * (row["degree"] + 1))
        assert point.at_rounding == (("mass",) if row["error_mass"] < 2e-13 else ())
        for name in {"u", "u_radau", "g", "g_trace", "mass"} - {*point.at_rounding}:
            assert getattr(point, f"order_{name}") == pytest.approx(row[name], abs=0.3), name


def test_a_kink_is_not_blamed_where_the_slope_at_the_boundary_vanishes():
    problem = solver.preset(formula="0.45 tanh(3 (r-5))", radius=14)
    assert Spoiler.KINK not in spoilers_in(list(solver.converge(problem, degrees=[7], cells=(160, 320))))


def test_a_floor_in_the_error_is_not_given_a_cause_that_no_check_has_shown():
    points = list(solver.converge(solver.preset("star"), degrees=[4], cells=(160, 320)))
    assert points[-1].is_low("g") and spoilers_in(points) == []
    assert notes_on(points) == ["Some orders are low, and none of the lab's checks has shown why."]


def test_the_error_falls_exponentially_with_the_degree_and_adapting_saves_work():
    costs = list(measure_costs(solver.preset()))
    by_degree = [cost.error_u for cost in costs if cost.cells == 80]
    assert all(finer < coarser / 2 for coarser, finer in pairwise(by_degree)) and len(by_degree) == 9
    [uniform] = [cost for cost in costs if (cost.degree, cost.cells) == (7, 40)]
    assert any(
        cost.tolerance and cost.error_u < uniform.error_u and cost.work < uniform.work / 2 for cost in costs
    )


def test_an_unknown_kind_of_mesh_is_refused():
    with pytest.raises(ValueError, match="uneven"):
        solver.converge(solver.preset(), mesh="random")
