"""The Python side of the compiled time loop: a workspace and everything needed to advance it."""

import ctypes
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Array
from ..common.jit import FUNCTION_OF_TIME
from ..model.matter.equations import Couplings
from ..model.matter.matter import PAPERS_FIELD, Matter
from .basis import basis
from .kernels import complex_scheme, real_scheme, scheme, side_steps, stepping, workspace
from .kernels.methods import Method, classical, courant_limit, ten_stages
from .kernels.refinement import Criteria, Transfer
from .kernels.workspace import Mesh


class Kernel(NamedTuple):
    """A compiled form of the scheme."""

    right_hand_side: Callable[[int], Any]  # for a degree
    components: int  # the real fields that it evolves
    has_implicit_steps: bool  # whether the implicit integrator knows its equations


KERNELS = {
    "paper": Kernel(scheme.right_hand_side, 1, True),
    "real": Kernel(real_scheme.right_hand_side, 1, False),
    "general": Kernel(complex_scheme.right_hand_side, 2, False),
}
_LOOSEST_TOLERANCE = 1e-2  # at a horizon
_STABLE_PHASE = math.sqrt(8)  # the most that the classical method lets an oscillation turn in a step


class Frame(NamedTuple):
    """A stepper's state at one instant, in memory that is not its own."""

    ledger: Any
    mesh: Mesh
    modes: Array
    rays: Array


_NO_FRAMES = side_steps.Frames(np.empty(0), np.empty(0, stepping.LEDGER), *np.empty((2, 0, 0, 0)))


def _frame_in(frames: side_steps.Frames, index: int, matter: Matter) -> Frame:
    ledger = frames.ledgers[index]
    rows = frames.cells[index, :, : ledger["cells"]]
    edges = frames.cells[index, side_steps.FRAME_EDGES, : ledger["cells"] + 1]
    mesh = Mesh(edges, rows[side_steps.FRAME_WIDTHS], rows[side_steps.FRAME_BRANCHES].astype(np.int64))
    parts = rows[side_steps.FRAME_MODES :].reshape(KERNELS[matter.kernel].components, -1, len(mesh.widths))
    return Frame(ledger, mesh, matter.values.joined(parts, ledger["turn"]), frames.rays[index, 0])


def refinement_criteria(degree: int, tolerance: float, field_scale: float, most_cells: int) -> Criteria:
    """Return the limits for a tolerance. Mode m shrinks only like hᵐ, so low degrees get looser ones."""
    second = tolerance ** min((degree - 1) / 4, 1) if degree > 1 else math.inf  # the mean says nothing
    power = min((degree + 0.75) / 4.75, 1)
    log_g_jump, least_weight = 8 * tolerance ** (1 / (degree + 2)), (tolerance / _LOOSEST_TOLERANCE) ** power
    return Criteria(second, tolerance**power, field_scale, log_g_jump, least_weight, math.inf, most_cells)


class _InflowFunction:
    """A Python function of t that compiled code can call. Its errors wait in `error`."""

    def __init__(self, function: Callable[[float], float]) -> None:
        self.function = function
        self.error: BaseException | None = None
        self._last = (math.nan, math.nan)  # Runge–Kutta asks twice for every time
        self.callback = FUNCTION_OF_TIME(self._evaluate)
        self.address = ctypes.cast(self.callback, ctypes.c_void_p).value or 0

    def _evaluate(self, t: float) -> float:
        try:
            if t != self._last[0]:
                self._last = (t, float(self.function(t)))
            if not math.isfinite(value := self._last[1]):
                raise ValueError(f"inflow must be finite, but is {value} at t = {t:g}")
        except BaseException as error:  # nothing can be raised through compiled code
            self.error = self.error or error
            return math.nan
        return value


class Stepper:
    """The workspace of one run, and the calls that advance it."""

    def __init__(
        self,
        degree: int,
        most_cells: int,
        *,
        matter: Matter = PAPERS_FIELD,
        couplings: Couplings | None = None,
        inflow: complex | Callable[[float], float] = 0.0,
        closing_time: float = 0.0,
        criteria: Criteria | None = None,
        max_step: float = math.inf,
        fixed_step: float | None = None,
        method: Method | None = None,
    ) -> None:
        tables = basis(degree)
        self._transfer = Transfer(tables.nodes, tables.split, tables.merge)
        self._matter, self.kernel = matter, KERNELS[matter.kernel]
        self.work = workspace.allocate(most_cells, self.kernel.components)
        self.scalars = self.work[workspace.SCALARS]
        self._couplings = couplings or Couplings()
        workspace.write_couplings(self.scalars, self._couplings)
        self.scalars[workspace.MOST_SQUARED] = matter.largest_squared
        self.scalars[workspace.INFLOW_IMAG] = 0.0 if callable(inflow) else inflow.imag
        self._branches = np.zeros(self.work.shape[1], np.int64)
        self.ledgers = np.zeros(1, stepping.LEDGER)
        self.ledger = self.ledgers[0]
        self.ledger["alarm_above"] = math.inf
        self.rays = np.zeros((3, 1))
        self.centre = np.empty((0, 3))  # τ, ũ and dũ/dτ at r = 0, before each step of the last advance
        self.frames: list[Frame] = []  # at the times that the last advance has passed
        self.criteria = criteria or refinement_criteria(degree, 1.0, 1.0, most_cells)
        self._inflow = _InflowFunction(inflow) if callable(inflow) else None
        self.method = method or (ten_stages if criteria else classical)(degree)
        self.rules = stepping.Rules(
            degree=degree,
            scheme_address=self.kernel.right_hand_side(degree).address,
            inflow=0.0 if callable(inflow) else float(inflow.real),
            inflow_address=self._inflow.address if self._inflow else 0,
            closing_time=float(closing_time),
            max_step=float(max_step),
            fixed_step=fixed_step or 0.0,
            adaptive=criteria is not None,
        )

    @property
    def cells(self) -> int:
        return int(self.ledger["cells"])

    @property
    def components(self) -> Array:
        """[component, mode, cell], in the workspace itself."""
        blocks = self.work.reshape(self.kernel.components, workspace.BLOCK, -1)
        return blocks[:, workspace.MODES : workspace.MODES + self.rules.degree + 1, : self.cells]

    @property
    def modes(self) -> Array:
        """[mode, cell] of the field.

        Those of a real field are in the workspace itself, and can be written to.
        """
        return self._matter.values.joined(self.components, self.ledger["turn"])

    def charge_at(self, edge: int) -> float:
        """Return the charge inside an edge. A workspace with one block has no row for that."""
        has_row = len(self.work) > complex_scheme.CHARGE_TRACE
        return float(self.work[complex_scheme.CHARGE_TRACE, edge]) if has_row else 0.0

    @property
    def traces(self) -> tuple[Array, Array]:
        """log g and g̃ at the edges."""
        log_g, g_tilde = self.work[[workspace.LOG_G_TRACE, workspace.G_TILDE_TRACE], : self.cells + 1]
        return log_g, g_tilde

    @property
    def gaps(self) -> Array:
        """1 − 2m/r at the edges."""
        log_g, g_tilde = self.traces
        return g_tilde * np.exp(-np.maximum(log_g, -700))

    def _mesh_in_use(self) -> Mesh:
        return Mesh(self.work[workspace.EDGES], self.work[workspace.WIDTHS], self._branches).part(
            0, self.cells
        )

    def mesh(self) -> Mesh:
        """Return a copy of the present mesh."""
        return Mesh(*(array.copy() for array in self._mesh_in_use()))

    def frame(self) -> Frame:
        """Return the present state, as views that the next step will overwrite."""
        return Frame(self.ledger, self._mesh_in_use(), self.modes, self.rays[0])

    def _room_for(self, times: Sequence[float]) -> side_steps.Frames:
        """Allocate the frames for these times, on a mesh that may grow by half."""
        count, rows = (
            len(times) + 1,
            side_steps.FRAME_MODES + self.kernel.components * (self.rules.degree + 1),
        )
        ledgers, rays = np.empty(count, stepping.LEDGER), np.empty((count, *self.rays.shape))
        cells = np.empty((count, rows, self.cells + 1 + self.cells // 2 * self.rules.adaptive))
        return side_steps.Frames(np.array(times, float), ledgers, rays, cells)

    def load(self, mesh: Mesh, modes: Array, inner_w: complex = 0.0) -> None:
        """Put a state into the workspace. `inner_w` is r ũ at its first edge."""
        modes, inner_w = (self._matter.values.turned(each, self.ledger["turn"]) for each in (modes, inner_w))
        self.ledger["inner_w"], self.scalars[workspace.INNER_W_IMAG] = inner_w.real, inner_w.imag
        self.ledger["cells"], self.ledger["measured"] = len(mesh.widths), False
        parts = (modes.real, modes.imag)[: self.kernel.components]
        for target, source in zip((*self._mesh_in_use(), *self.components), (*mesh, *parts), strict=True):
            target[:] = source

    def advance(
        self,
        until: float,
        most_steps: int,
        *,
        by_way_of: Sequence[float] = (),
        land: bool = False,
        adapt_first: bool = False,
        adapting: bool = True,
    ) -> int:
        """Take up to `most_steps` steps towards `until`, and return the code that says why they end.

        A frame is kept at each of the times `by_way_of`. With `land`, the last step is shortened to end at
        `until`.
        """
        centre, before = np.empty((most_steps, 1 + 2 * self.kernel.components)), int(self.ledger["steps"])
        room = self._room_for(by_way_of) if len(by_way_of) else _NO_FRAMES
        state = (
            self.work,
            self._branches,
            self._transfer,
            self.criteria,
            self.rules if adapting else self.rules._replace(adaptive=False),
            self.method,
            self.ledgers,
            self.rays,
        )
        code, filled = side_steps.advance(*state, centre, room, until, land, adapt_first)
        self.frames = [_frame_in(room, index, self._matter) for index in range(filled)]
        self.centre = self._at_centre(centre[: self.ledger["steps"] - before])
        if self._inflow and self._inflow.error:
            raise self._inflow.error
        return code

    def _at_centre(self, notes: Array) -> Array:
        """Return the rows of τ, ũ and dũ/dτ, from the time loop's notes on each real component."""
        with np.errstate(invalid="ignore"):  # dũ/dτ overflows once a horizon has frozen the centre's clock
            field = self._matter.values.joined([notes[:, 1:3], notes[:, 3:]])
        return np.concatenate((notes[:, :1], field), axis=1)

    def evaluate(self) -> None:
        """Fill the workspace with the right-hand side of the state as it is."""
        self.advance(0.0, 0)

    def stable_step(self) -> float:
        """Return the longest step with which the classical method is stable in the present state."""
        self.evaluate()
        crossing_rate = np.max(self.traces[1][1:] / 2 / self._mesh_in_use().widths)
        oscillation_rate = self.scalars[workspace.FREQUENCY] / _STABLE_PHASE
        return float(1 / max(crossing_rate / courant_limit(self.rules.degree), oscillation_rate))

    def adapt(self) -> bool:
        """Do one round of splits and merges. Return False if that would pass a limit."""
        self.evaluate()
        return self.advance(0.0, 0, adapt_first=True) >= 0
