"""The compiled right-hand side against NumPy, and the identities that the paper proves for it."""

import numpy as np
import pytest

from collapse_lab import solver
from collapse_lab.solver.model.matter.matter import Matter
from collapse_lab.solver.model.matter.values import ComplexValues
from collapse_lab.solver.numpy_scheme import Scheme
from collapse_lab.solver.scheme.basis import basis, radau_projection
from collapse_lab.solver.scheme.kernels.workspace import MASS, NEWS, RATES, Mesh
from collapse_lab.solver.scheme.stepper import Stepper

DEGREES = range(1, 9)


def uneven_edges(cells, seed=0):
    widths = np.random.default_rng(seed).uniform(0.5, 1.5, cells)
    return np.append(0, np.cumsum(widths)) * 10 / widths.sum()


def compiled_rates(edges, modes, inflow):
    degree, cells = len(modes) - 1, len(edges) - 1
    stepper = Stepper(degree, cells, inflow=inflow)
    stepper.load(Mesh(edges, np.diff(edges), np.ones(cells, np.int64)), modes)
    stepper.evaluate()
    return stepper.work[RATES:][: degree + 1, :cells], stepper.traces[1]


@pytest.mark.parametrize("degree", [0, *DEGREES])
@pytest.mark.parametrize("cells", [1, 7, 8, 9, 61])
def test_kernel_equals_numpy(degree, cells):
    edges = uneven_edges(cells)
    modes = radau_projection(solver.preset().initial_u, edges, degree)
    rates, g_tilde = compiled_rates(edges, modes, 0.3)
    plain = Scheme(edges, degree)
    expected = plain.rates(modes, 0.3)
    np.testing.assert_allclose(rates, expected, atol=1e-11 * np.abs(expected).max())
    np.testing.assert_allclose(g_tilde, plain.reconstruct(modes)[2].traces, rtol=1e-11)


@pytest.mark.parametrize("degree", DEGREES)
def test_radau_projection_keeps_left_values_and_moments(degree):
    edges, tables = uneven_edges(5), basis(degree, 12)
    modes = radau_projection(np.cos, edges, degree)
    np.testing.assert_allclose((-1.0) ** np.arange(degree + 1) @ modes, np.cos(edges[:-1]), atol=1e-13)
    error = tables.values @ modes - np.cos(edges[:-1] + (tables.nodes[:, None] + 1) / 2 * np.diff(edges))
    np.testing.assert_allclose((tables.values.T * tables.weights @ error)[:degree], 0, atol=1e-13)


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
@pytest.mark.parametrize("name", ["example1", "example2", "example3", "dispersal"])
def test_energy_inequality(name, degree):
    """½ d/dt ‖u‖² + D ≤ ¼ U_b² + ¼ (1 − g(0)), where D is the upwind flux's dissipation."""
    problem = solver.preset(name, degree=degree, cells=80, t_end=20)
    inflow = float(problem.initial_u(problem.radius))
    for snapshot in solver.evolve(problem, frames=10):
        modes = snapshot.coefficients
        rates, g_tilde = compiled_rates(snapshot.edges, modes, inflow)
        growth = np.sum(modes * rates * np.diff(snapshot.edges) / (2 * np.arange(degree + 1)[:, None] + 1))
        left_ends, right_ends = (-1.0) ** np.arange(degree + 1) @ modes, modes.sum(axis=0)
        jumps = np.append(left_ends, inflow) - np.append(0, right_ends)
        assert growth + g_tilde @ jumps**2 / 4 <= (inflow**2 + 1 - g_tilde[0]) / 4 + 1e-10


def test_flat_space_pulse_enters_through_the_boundary():
    def exact(x):
        return 1e-7 * np.exp(-((x - 15) ** 2))

    problem = solver.Problem(amplitude=0, t_end=20, inflow=lambda t: exact(10 + t / 2))
    for snapshot in solver.evolve(problem, times=[8, 14, 20]):
        fields = snapshot.fields()
        np.testing.assert_allclose(fields.u, exact(fields.r + snapshot.t / 2), atol=1e-13)
    assert fields.u.max() == pytest.approx(1e-7, rel=1e-3)


def test_flat_space_data_travel_inwards_on_any_partition():
    problem = solver.preset("dispersal", amplitude=1e-9, radius=10, center=5, steepness=1.2, t_end=6)
    fields = solver.solve(problem.replace(edges=(*uneven_edges(150)[:-1], 10))).fields()
    np.testing.assert_allclose(fields.u, problem.initial_u(fields.r + 3), atol=1e-6 * np.abs(fields.u).max())


def test_mass_changes_only_by_what_crosses_the_boundary():
    from scipy.integrate import simpson

    problem = solver.preset("example2", t_end=10)
    snapshots = list(solver.evolve(problem, frames=100))
    r, rates = np.linspace(1e-9, 10, 4001), []
    for snapshot in snapshots:
        f = snapshot.fields(r)
        incoming = f.g_tilde[-1] * (problem.initial_u(10) - f.u_tilde[-1])
        rates.append((incoming**2 - simpson(f.g_tilde * (f.u - f.u_tilde) / r, x=r) ** 2) / 4)
    assert snapshots[-1].mass - snapshots[0].mass == pytest.approx(simpson(rates, dx=0.1), abs=1e-6)
    assert snapshots[-1].mass_error < 1e-9


@pytest.mark.parametrize("degree", [2, 5])
def test_the_papers_own_kernel_equals_the_general_one_without_couplings(degree):
    edges = uneven_edges(21)
    modes = radau_projection(solver.preset().initial_u, edges, degree)
    results = []
    for matter in (Matter(), Matter(values=ComplexValues(twist=0))):
        stepper = Stepper(degree, 21, matter=matter, inflow=0.45)
        stepper.load(Mesh(edges, np.diff(edges), np.ones(21, np.int64)), modes)
        stepper.evaluate()
        scalars = [*stepper.scalars[[MASS, NEWS]], stepper.ledger["mass_rate"]]
        results.append(
            [*stepper.work[RATES : RATES + degree + 1, :21].flat, *stepper.traces[1], *np.abs(scalars)]
        )
    assert results[1] == pytest.approx(results[0], rel=1e-11, abs=1e-12) and stepper.kernel.components == 2
