"""Inside the cells: u_h as broken polynomials, one cell's modes, and the error at each radius."""

import numpy as np

from collapse_lab.solver import Snapshot
from collapse_lab.solver.common import Array
from collapse_lab.solver.runs import frame_radii
from collapse_lab.solver.studies import Cells, cells_of, radau_points

from . import look
from .figure import Columns, Drawing, Figure, Layer, covering

_POINTS_IN_ALL = 600  # along r, which a few wide cells share among themselves
_SMALLEST_MODE = 1e-16
_EDGES = Layer("VLines", {"color": look.GREY, "line_width": 0.7, "alpha": 0.4}, moves=True)

POLYNOMIALS = Figure(
    "cell_polynomials",
    "uₕ",
    "one polynomial in each cell",
    "The solver evolves u = d(r ũ)/dr. In each cell it is a polynomial, which may jump at the edges. An edge "
    "needs one value, called its trace. The wave moves inwards, so the trace is taken from the outer side. "
    "Click a cell to see its modes, and zoom in to see small jumps.",
    ("r", ""),
    {
        "chosen": look.shade(look.SKY, 0.18, moves=True),
        "edges": _EDGES,
        "reference": look.line(look.GREY, 4, alpha=0.45, label="reference", moves=True),
        "jumps": look.line(look.VERMILLION, 1.6, label="jump", moves=True),
        "polynomials": look.line(look.BLUE, label="uₕ", moves=True),
        "traces": look.dots(look.ORANGE, size=5, label="trace, from the outer side", moves=True),
    },
)
MODES = Figure(
    "cell_modes",
    "Modes",
    "of one cell",
    "A cell's polynomial is a sum of Legendre polynomials Pⱼ, whose factors are its modes. These are all "
    "that the solver stores. If they fall quickly with j, the cell is small enough. Until you click a cell, "
    "this shows the one whose last mode is largest.",
    ("mode j", "log₁₀ of its size"),
    {"bars": look.shade(look.BLUE, 0.8, moves=True)},
    fixed_ticks="x",
)
ERROR = Figure(
    "cell_error",
    "Error",
    "uₕ minus the reference",
    "The reference is a run of degree 8 on an adaptive mesh. Once the cells are small enough, the error has "
    "the same shape in each, and all but vanishes at its Radau points. The paper's proof projects onto that "
    "shape.",
    ("r", ""),
    {
        "edges": _EDGES,
        "error": look.line(look.PURPLE, 1.8, label="error", moves=True),
        "radau": look.dots(look.GREEN, size=5, label="Radau points", moves=True),
    },
    has_tiny_heights=True,
)


def points_across_cell(cells: Cells, least: int) -> Array:
    """Return at least so many equally spaced points from −1 to 1, and more if the cells are few."""
    return np.linspace(-1, 1, max(least, min(_POINTS_IN_ALL // (len(cells.edges) - 1), 60)))


def _broken(x: Array, y: Array) -> Columns:
    """Join the rows of two arrays into one curve, with a break after each row."""
    gap = np.full((len(x), 1), np.nan)
    return {"x": np.hstack([x, x[:, -1:]]).ravel(), "y": np.hstack([y.real, gap]).ravel()}


def polynomial_layers(snapshot: Snapshot, cells: Cells, reference: Snapshot | None) -> dict[str, Columns]:
    """Return the layers of u_h. Of a complex field they show the real part."""
    degree, traces = snapshot.problem.degree, cells.traces.real
    x = points_across_cell(cells, degree + 1) if degree > 1 else np.array([-1.0, 1.0])
    layers = {
        "edges": {"x": cells.edges},
        "polynomials": _broken(cells.radii(x), cells.values(x)),
        "jumps": _broken(cells.edges[1:, None].repeat(2, 1), np.column_stack([cells.right_ends, traces[1:]])),
        "traces": {"x": cells.edges, "y": traces},
    }
    if reference:
        r = frame_radii(reference)
        layers["reference"] = {"x": r, "y": reference.fields(r).u.real}
    return layers


def error_layers(snapshot: Snapshot, cells: Cells, reference: Snapshot | None) -> dict[str, Columns]:
    """Return the layers of the error, which are none without a reference."""
    if not reference:
        return {}
    degree = snapshot.problem.degree
    across = points_across_cell(cells, 2 * degree + 3)
    x, order = np.unique(np.append(across, radau_points(degree)), return_inverse=True)
    r, special = cells.radii(x), order[len(across) :]
    r = np.minimum(r, cells.edges[1:, None])  # which rounding could pass
    error = (cells.values(x) - reference.fields(r.ravel()).u.reshape(r.shape)).real
    at_radau = {"x": r[:, special].ravel(), "y": error[:, special].ravel()}
    return {"edges": {"x": cells.edges}, "error": _broken(r, error), "radau": at_radau}


def mode_sizes(cells: Cells) -> Array:
    """Return the logarithm of the size of each mode, as [cell, mode]."""
    return np.log10(np.maximum(np.abs(cells.modes.T), _SMALLEST_MODE))


def along_radius(snapshot: Snapshot, layers: dict[str, Columns]) -> Drawing:
    """Return the drawing of some layers from 0 to b. It is empty if there are none."""
    heights = covering(*(columns["y"] for columns in layers.values() if "y" in columns))
    return Drawing(layers, (0, snapshot.problem.radius), heights) if heights else Drawing()


def draw_modes(snapshot: Snapshot) -> Drawing:
    """Draw the modes of the cell whose last mode is largest."""
    sizes = mode_sizes(cells := cells_of(snapshot))
    own = sizes[cell := int(sizes[:, -1].argmax())]
    j, floor = np.arange(len(own), dtype=float), np.floor(own.min()) - 1
    bars = {"left": j - 0.35, "right": j + 0.35, "bottom": 0 * j + floor, "top": own}
    labels = {"x": f"mode j, for r from {cells.edges[cell]:.4g} to {cells.edges[cell + 1]:.4g}"}
    return Drawing(
        {"bars": bars}, (-0.6, j[-1] + 0.6), (floor, np.ceil(own.max())), labels=labels, ticks={"x": [*j]}
    )
