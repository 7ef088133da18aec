"""The Python side of the compiled time loop: a workspace and everything needed to advance it."""

import ctypes
import math
from collections.abc import Callable

import numpy as np

from solver.basis import Array, basis
from solver.kernels import stepping
from solver.kernels.refinement import Criteria, adapt
from solver.kernels.workspace import Mesh, allocate
from solver.problem import MAX_ADAPTIVE_CELLS


def refinement_criteria(degree: int, tolerance: float, field_scale: float, most_cells: int) -> Criteria:
    """Mode m shrinks only like hᵐ, so the low modes that low degrees end in get looser limits."""
    second = tolerance ** min((degree - 1) / 4, 1) if degree > 1 else math.inf  # the mean says nothing
    top = tolerance ** min((degree + 0.5) / 4.5, 1)
    return Criteria(np.array([second, top]), field_scale, 8 * tolerance ** (1 / (degree + 2)), most_cells)


class _InflowFunction:
    """A Python function of t that compiled code can call. Its errors wait in `error`."""

    def __init__(self, function: Callable[[float], float]) -> None:
        self.function = function
        self.error: BaseException | None = None
        self.callback = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(self._evaluate)
        self.address = ctypes.cast(self.callback, ctypes.c_void_p).value or 0

    def _evaluate(self, t: float) -> float:
        try:
            value = float(self.function(t))
            if not math.isfinite(value):
                raise ValueError(f"inflow must be finite, but is {value} at t = {t:g}")
        except BaseException as error:  # nothing can be raised through compiled code
            self.error = self.error or error
            return math.nan
        return value


class Stepper:
    def __init__(
        self,
        degree: int,
        most_cells: int,
        *,
        inflow: float | Callable[[float], float] = 0.0,
        criteria: Criteria | None = None,
        max_step: float = math.inf,
        watch_fate: bool = False,
    ) -> None:
        self.tables = basis(degree)
        self.work = allocate(degree, most_cells)
        self.ledgers = np.zeros(1, stepping.LEDGER)
        self.ledger = self.ledgers[0]
        self.rays = np.zeros((2, 1))
        self._inflow = _InflowFunction(inflow) if callable(inflow) else None
        self.rules = stepping.Rules(
            inflow=0.0 if callable(inflow) else float(inflow),
            inflow_address=self._inflow.address if self._inflow else 0,
            max_step=float(max_step),
            adaptive=criteria is not None,
            watch_fate=watch_fate,
            criteria=criteria or refinement_criteria(degree, 1.0, 1.0, MAX_ADAPTIVE_CELLS),
        )

    @property
    def cells(self) -> int:
        return int(self.ledger["cells"])

    @property
    def modes(self) -> Array:
        return self.work.modes[:, : self.cells]

    def mesh(self) -> Mesh:
        edges, widths, branches = self.work.mesh
        return Mesh(
            edges[: self.cells + 1].copy(), widths[: self.cells].copy(), branches[: self.cells].copy()
        )

    def load(self, mesh: Mesh, modes: Array) -> None:
        self.ledger["cells"] = len(mesh.widths)
        for target, source in zip(self.work.mesh, mesh, strict=True):
            target[: len(source)] = source
        self.modes[:] = modes
        stepping.prepare(self.work, self.tables, self.cells)

    def advance(self, until: float, most_steps: int, *, land: bool = False) -> int:
        code = stepping.advance(
            self.work, self.tables, self.rules, self.ledgers, self.rays, until, land, most_steps
        )
        if self._inflow and self._inflow.error:
            raise self._inflow.error
        return code

    def adapt(self) -> int:
        """One round of splits and merges. Returns what the kernel does."""
        self.advance(0.0, 0)  # for the metric
        cells = adapt(self.work, self.tables, self.rules.criteria, self.cells)
        if cells > 0:
            self.ledger["cells"] = cells
        return cells
