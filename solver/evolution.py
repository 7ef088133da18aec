"""A problem in, snapshots out."""

import math
import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver import initial
from solver.basis import Array, radau_projection, sampling_basis
from solver.kernels import refinement, stepping
from solver.kernels.sampling import summarise
from solver.problem import MAX_ADAPTIVE_CELLS, MAX_STEPS, Limit, Problem
from solver.slices import run_slice
from solver.snapshot import Fate, Gauge, Snapshot, Stop
from solver.stepper import Stepper

FRAMES = Limit(1, 100_000, whole=True)
_COEFFICIENT_STEPS_PER_SLICE = 250_000  # about five milliseconds
_RAYS_INSIDE, _RAYS_TO_COME = 8, 10
# A mass below this fraction of the radius is too near rounding to measure errors against.
_NEGLIGIBLE_MASS = 1e-10
_STOPS = {
    refinement.TOO_MANY_CELLS: Stop.CELL_LIMIT,
    refinement.TOO_DEEP: Stop.DEPTH_LIMIT,
    refinement.TOO_NARROW: Stop.PRECISION_LIMIT,
    stepping.NOT_FINITE: Stop.OVERFLOW,
}


def _ray_fan(problem: Problem) -> Array:
    inside = np.linspace(problem.radius, 0, _RAYS_INSIDE, endpoint=False)
    to_come = problem.radius + np.linspace(0, problem.t_end / 2, _RAYS_TO_COME + 2)[1:-1]
    return np.concatenate([inside, to_come])


class Evolution:
    """A run in progress. Its steps never depend on when snapshots are taken.

    That matters near a threshold, where a different sequence of steps could change the fate.
    """

    def __init__(
        self, start: Problem | Snapshot, *, max_step: float = math.inf, until_decided: bool = False
    ) -> None:
        began = time.perf_counter()
        problem = self.problem = start.problem if isinstance(start, Snapshot) else start
        most_cells = MAX_ADAPTIVE_CELLS if problem.adaptive else problem.cells
        criteria = initial.criteria_for(problem, problem.degree, problem.tolerance, most_cells)
        stepper = self._stepper = Stepper(
            problem.degree,
            most_cells,
            inflow=float(problem.initial_u(problem.radius)) if problem.inflow is None else problem.inflow,
            criteria=criteria if problem.adaptive else None,
            max_step=max_step,
            watch_fate=until_decided,
        )
        if isinstance(start, Snapshot):
            self._mesh, modes, self._gauge, rays = start._mesh, start.coefficients, start._gauge, start.rays
            stepper.ledgers[0] = (
                start.t,
                start.tau,
                self._gauge.balance,
                self._gauge.defect,
                0,
                start.steps,
                0,
            )
            self._seconds, self._mass_error = start.seconds, start.mass_error
        else:
            modes = self._start_afresh(criteria)
            rays = _ray_fan(problem)[: 1 if until_decided else None]
        stepper.load(self._mesh, modes)
        stepper.rays = np.array([rays, np.zeros_like(rays)])
        self._peak_mass = 0.0
        self._seconds += time.perf_counter() - began

    def _start_afresh(self, criteria: refinement.Criteria) -> Array:
        problem, mesh = self.problem, initial.base_mesh(self.problem)
        if problem.adaptive:
            mesh, modes = initial.fitted_mesh(problem, mesh, problem.degree, criteria)
        else:
            modes = radau_projection(problem.initial_u, mesh.edges, problem.degree)
        mass = summarise(sampling_basis(problem.degree), mesh.edges, mesh.widths, modes)[0]
        exact = initial.exact_mass(problem)
        scale = exact if exact > _NEGLIGIBLE_MASS * problem.radius else 0.0
        self._mesh, self._gauge = mesh, Gauge(abs(mass - exact), scale, mass, 0.0)
        self._stepper.ledger["balance"] = mass
        self._seconds = self._mass_error = 0.0
        return modes

    def advance(self, until: float, *, most_steps: float = math.inf) -> Snapshot:
        """The solution at `until`, or earlier if the run stops or has taken `most_steps` more steps."""
        last_step = self._stepper.ledger["steps"] + most_steps
        while (snapshot := run_slice(partial(self._slice, float(until), last_step))) is None:
            pass
        return snapshot

    def _slice(self, until: float, last_step: float) -> Snapshot | None:
        stepper, began = self._stepper, time.perf_counter()
        affordable = 1 + _COEFFICIENT_STEPS_PER_SLICE // stepper.modes.size
        code = stepper.advance(until, int(min(affordable, last_step - stepper.ledger["steps"])))
        snapshot = None
        if code == stepping.ARRIVED:
            snapshot = self._side_step(until)
        elif code in _STOPS:
            snapshot = self._snapshot(_STOPS[code])
        elif stepper.ledger["steps"] >= MAX_STEPS:
            snapshot = self._snapshot(Stop.STEP_LIMIT)
        elif code == stepping.LOOKS_DECIDED:
            candidate = self._snapshot(Stop.DECIDED)
            if candidate.fate is not Fate.UNDECIDED or not candidate.resolved:
                snapshot = candidate
        if snapshot is None and stepper.ledger["steps"] >= last_step:
            snapshot = self._snapshot(None)
        self._seconds += time.perf_counter() - began
        return snapshot and replace(snapshot, seconds=self._seconds)

    def _side_step(self, until: float) -> Snapshot:
        """Take the short step to `until`, look, and take it back."""
        stepper = self._stepper
        state = [(array, array.copy()) for array in (stepper.modes, stepper.ledgers, stepper.rays)]
        code = stepper.advance(until, 1, land=True)
        snapshot = self._snapshot(_STOPS.get(code, Stop.FINISHED if until >= self.problem.t_end else None))
        for array, saved in state:
            array[:] = saved
        return snapshot

    def _snapshot(self, stop: Stop | None) -> Snapshot:
        stepper, ledger, problem = self._stepper, self._stepper.ledger, self.problem
        mesh = stepper.mesh() if problem.adaptive else self._mesh
        modes = stepper.modes.copy()
        mass, log_g_center, compactness, peak_radius = summarise(
            sampling_basis(problem.degree), mesh.edges, mesh.widths, modes
        )

        balance = float(ledger["balance"])
        gauge = replace(
            self._gauge, balance=balance, defect=max(float(ledger["defect"]), abs(mass - balance))
        )
        self._peak_mass = max(self._peak_mass, mass, _NEGLIGIBLE_MASS * problem.radius)
        error = (gauge.defect + gauge.initial_error) / (gauge.scale or self._peak_mass)
        self._mass_error = max(self._mass_error, error)
        return Snapshot(
            problem=problem,
            t=float(ledger["t"]),
            tau=float(ledger["tau"]),
            mass=mass,
            g_center=math.exp(log_g_center),
            compactness=compactness,
            peak_radius=peak_radius,
            mass_error=self._mass_error,
            steps=int(ledger["steps"]),
            seconds=self._seconds,
            stop=stop,
            coefficients=modes,
            _mesh=mesh,
            _gauge=gauge,
            _rays=stepper.rays[0].copy(),
        )


def _snapshots(start: Problem | Snapshot, times: Iterable[float]) -> Iterator[Snapshot]:
    evolution = Evolution(start)
    for t in times:
        yield (snapshot := evolution.advance(t))
        if snapshot.stop:
            return


def evolve(
    problem: Problem, *, frames: int = 100, times: Iterable[float] | None = None
) -> Iterator[Snapshot]:
    """Yield snapshots as they are computed: at t = 0 and `frames` equal steps to the end, or at `times`.

    A run that meets a limit yields the state it has reached, with the reason in `stop`, and ends.
    """
    if times is None:
        return _snapshots(
            problem, np.unique(np.linspace(0, problem.t_end, FRAMES.checked("frames", frames) + 1))
        )
    times = [Limit(0, problem.t_end).checked("times", t) for t in times]
    if times != sorted(times):
        raise ValueError("times must increase")
    return _snapshots(problem, times)


def resume(snapshot: Snapshot, *, t_end: float, frames: int = 100) -> Iterator[Snapshot]:
    """Continue from a snapshot to a later end time, yielding `frames` further snapshots."""
    problem = snapshot.problem.replace(t_end=t_end)
    if t_end <= snapshot.t:
        raise ValueError(f"t_end must be later than the snapshot's t = {snapshot.t:g}")
    times = np.linspace(snapshot.t, t_end, FRAMES.checked("frames", frames) + 1)[1:]
    return _snapshots(replace(snapshot, problem=problem), times)


def solve(problem: Problem) -> Snapshot:
    """The last snapshot of a run."""
    return deque(evolve(problem, frames=1), maxlen=1)[0]
