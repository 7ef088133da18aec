"""Evolves a problem in time, and takes snapshots of it."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..common.arrays import Array
from ..common.chunks import run_chunk
from ..model.geometry import COLLAPSE_COMPACTNESS, DISPERSAL_COMPACTNESS
from ..model.limits import MAX_ADAPTIVE_CELLS, MAX_STEPS, Limit
from ..model.problem import Problem
from ..model.python_warnings import show_warnings
from ..model.warnings import Concern, LabWarning
from ..scheme.kernels import refinement, stepping, workspace
from ..scheme.kernels.workspace import Mesh
from ..scheme.state import State, Summary, summaries_of
from ..scheme.stepper import Frame, Stepper
from . import initial, late_times
from .evidence import Evidence, next_review, reviewed
from .implicit_phase import ImplicitPhase
from .outcomes import Stop
from .snapshot import Balances, Snapshot

FRAMES, _USUAL_FRAMES = Limit(1, 100_000, whole=True), 100
_COEFFICIENT_STAGES_PER_CHUNK, _IMPLICIT_STEPS_PER_CHUNK = 1_600_000, 5  # under ten milliseconds
# An adaptive mesh keeps its base cells until its fate is known, or for so long: a few seconds.
_COEFFICIENT_STAGES_ON_BASE = 400_000_000
_MOST_FRAMES_PER_CHUNK = 40
_RAYS_INSIDE, _RAYS_TO_COME = 8, 10
# A mass below this fraction of the radius is too near rounding to measure errors against.
_NEGLIGIBLE_MASS = 1e-10
_STOPS = {
    refinement.TOO_MANY_CELLS: Stop.CELL_LIMIT,
    refinement.TOO_DEEP: Stop.DEPTH_LIMIT,
    refinement.TOO_NARROW: Stop.PRECISION_LIMIT,
    stepping.NOT_FINITE: Stop.OVERFLOW,
    stepping.BEYOND_POTENTIAL: Stop.POTENTIAL_LIMIT,
}


def last_ray(problem: Problem) -> float:
    """Return where the ray starts that follows the last of the data. Beyond b, a ray moves at 1/2."""
    boundary = problem.boundary
    return boundary.data_radius + (boundary.steady_from / 2 if boundary.steady_from < math.inf else 0)


def _ray_fan(problem: Problem) -> Array:
    inside = np.linspace(problem.radius, 0, _RAYS_INSIDE, endpoint=False)
    to_come = problem.radius + np.linspace(0, problem.t_end / 2, _RAYS_TO_COME + 2)[1:-1]
    return np.concatenate([inside[1:], to_come])


class Evolution:
    """A run in progress. Its steps never depend on when snapshots are taken.

    That matters near a threshold, where a different sequence of steps could change the fate.
    `rays` replaces the usual fan of light rays; `watch_centre` is given τ, ũ and dũ/dτ there at every step.
    """

    def __init__(
        self,
        start: Problem | Snapshot,
        *,
        max_step: float = math.inf,
        rays: Iterable[float] | None = None,
        watch_centre: Callable[[Array], object] = lambda rows: None,
    ) -> None:
        began = time.perf_counter()
        problem = self.problem = start.problem if isinstance(start, Snapshot) else start
        problem.check_can_run()
        self._base = initial.base_mesh(problem)
        most_cells = MAX_ADAPTIVE_CELLS if problem.adaptive else len(self._base.widths)
        criteria = None
        if problem.adaptive:
            criteria = initial.criteria_for(problem, problem.degree, problem.tolerance, most_cells)
        stepper = self._stepper = Stepper(
            problem.degree,
            most_cells,
            matter=problem.matter,
            couplings=problem.matter.kernel_couplings(problem.boundary),
            inflow=problem.boundary.inflow,
            closing_time=problem.boundary.closing_time,
            criteria=criteria,
            max_step=max_step,
            fixed_step=problem.dt,
        )
        ledger, self._watch_centre = stepper.ledger, watch_centre
        if isinstance(start, Snapshot):
            state, self._balances, radii = start._state, start._balances, start.rays
            ledger["t"], ledger["tau"], ledger["steps"] = start.t, start.tau, start.steps
            ledger["bounces"] = start.bounces or 0
            self._seconds, self._mass_error, self._evidence = start.seconds, start.mass_error, start._evidence
        else:
            state, self._balances = self._start_afresh(criteria)
            ledger["tau"] = problem.data.first_tau
            radii = np.array([last_ray(problem), *(_ray_fan(problem) if rays is None else rays)])
            if problem.boundary.closing_time:  # one ray, which follows the field to and fro
                radii = np.array([state.summary().peak_radius])
            self._seconds, self._mass_error, self._evidence = 0.0, 0.0, Evidence()
        ledger["balance"], ledger["defect"] = self._balances.balance, self._balances.defect
        ledger["charge_balance"] = self._balances.charge_balance
        ledger["alarm_above"] = COLLAPSE_COMPACTNESS
        ledger["alarm_below"] = DISPERSAL_COMPACTNESS if problem.boundary.steady_from < math.inf else 0
        self._load(state)
        self._implicit = ImplicitPhase(stepper, problem.tolerance, problem.boundary.steady_from)
        if problem.adaptive and state.frozen and stepper.kernel.has_implicit_steps:
            self._implicit.watch()
        stepper.rays = np.array([radii, 0 * radii, 0 * radii])
        self._peak_mass, self.has_alarmed = 0.0, False
        size = problem.cells * (problem.degree + 1) * len(stepper.method.stages)
        self._release_step = _COEFFICIENT_STAGES_ON_BASE // size if problem.adaptive else math.inf
        self._review_step = next_review(problem, int(ledger["steps"]))
        self._seconds += time.perf_counter() - began

    @property
    def cell_steps(self) -> int:
        """The cells of all explicit steps so far. It tells two histories of the mesh apart."""
        return int(self._stepper.ledger["cell_steps"])

    @property
    def stages(self) -> int:
        """How often an explicit step evaluates the right-hand side."""
        return len(self._stepper.method.stages)

    def _start_afresh(self, criteria: refinement.Criteria | None) -> tuple[State, Balances]:
        problem = self.problem
        if criteria:
            state = initial.fitted(problem, self._base, problem.degree, criteria)
        else:
            state = initial.projected(problem, self._base, problem.degree)
        summary = state.summary()
        mass, exact = summary.mass, initial.exact_mass(problem)
        scale = exact if exact > _NEGLIGIBLE_MASS * problem.radius else 0.0
        cone, edge = problem.first_cone, problem.boundary.layer_start
        before = abs(exact - cone.mass_within(edge)) + cone.mass_error if cone else 0.0
        return state, Balances(abs(mass - exact) + before, scale, mass, 0.0, summary.charge)

    def _load(self, state: State) -> None:
        self._loaded, ledger = state, self._stepper.ledger
        self._loaded_turn, ledger["inner_gap"] = float(ledger["turn"]), state.inner_gap
        ledger["log_g_center"] = state.log_g_center
        self._stepper.scalars[workspace.INNER_CHARGE] = state.inner_charge
        self._stepper.load(
            state.mesh.part(state.frozen, len(state.mesh.widths)),
            state.modes[:, state.frozen :],
            state.w_at(state.frozen),
        )

    def _state(self, frame: Frame | None = None) -> State:
        """Return a frame's state together with the frozen cells. The default is the present frame."""
        (ledger, outer, modes, _), loaded = frame or self._stepper.frame(), self._loaded
        mesh, frozen, gap = loaded.mesh, loaded.frozen, float(ledger["inner_gap"])
        if self.problem.adaptive:
            mesh = Mesh(*[np.concatenate((old[:frozen], new)) for old, new in zip(mesh, outer, strict=True)])
        inside, absorbed = loaded.modes[:, :frozen], loaded.absorbed
        if gap:
            absorbed += float(ledger["inner_w"]) - loaded.w_at(frozen)
        elif frozen and (turn := float(ledger["turn"]) - self._loaded_turn):  # all that they still do
            inside, absorbed = inside * np.exp(-1j * turn), absorbed * np.exp(-1j * turn)
        modes, log_g_center = np.concatenate((inside, modes), axis=1), float(ledger["log_g_center"])
        return loaded._replace(
            mesh=mesh, modes=modes, log_g_center=log_g_center, inner_gap=gap, absorbed=absorbed, compiled=True
        )

    def _release_base(self) -> None:
        state, equal_cells = self._state(), 0 if self.problem.edges else self.problem.cells
        mesh = late_times.with_base_released(state.mesh, len(self._base.widths), equal_cells)
        self._load(state._replace(mesh=mesh))
        self._release_step = math.inf

    def _review(self) -> None:
        ledger, last_ray = self._stepper.ledger, float(self._stepper.rays[0, 0])
        masses = (self._balances.scale, float(ledger["balance"]))
        self._evidence = reviewed(
            self._evidence, self.problem, float(ledger["t"]), masses, last_ray, self._state().fields
        )
        self._review_step = next_review(self.problem, int(ledger["steps"]) + 1)

    def _answer_alarm(self) -> None:
        """React to an alarm. The first says that the fate is known, and later ones that a horizon moved."""
        problem, stepper = self.problem, self._stepper
        stepper.ledger["alarm_below"], self.has_alarmed = 0, True
        stepper.ledger["alarm_above"] = 1 - refinement.HORIZON_GAP if problem.adaptive else math.inf
        if problem.adaptive:
            self._load(late_times.with_horizon_moved(self._state(), stepper.gaps, stepper.charge_at))
            self._release_base()
            if stepper.kernel.has_implicit_steps:
                self._implicit.watch()

    def advance(self, until: float, *, most_steps: float = math.inf, to_alarm: bool = False) -> Snapshot:
        """Return the solution at `until`, or earlier if the run stops or has taken `most_steps` more steps.

        With `to_alarm` it also returns as soon as the fate seems known.
        """
        return self.through([until], most_steps=most_steps, to_alarm=to_alarm)[-1]

    def through(
        self, times: Sequence[float], *, most_steps: float = math.inf, to_alarm: bool = False
    ) -> list[Snapshot]:
        """Advance to the last of some ascending times, and return the snapshots at all of them."""
        last_step, snapshots, is_over = self._stepper.ledger["steps"] + most_steps, list[Snapshot](), False
        while not is_over:
            more, is_over = run_chunk(partial(self._chunk, times[len(snapshots) :], last_step, to_alarm))
            snapshots += more
        return snapshots

    def _chunk(self, times: Sequence[float], last_step: float, to_alarm: bool) -> tuple[list[Snapshot], bool]:
        """Do a few milliseconds of work. Return the snapshots that were passed, and whether that is all."""
        stepper, self._chunk_began = self._stepper, time.perf_counter()
        if stepper.ledger["steps"] >= self._release_step:
            self._release_base()
        if stepper.ledger["steps"] >= self._review_step:
            self._review()
        implicit = self._implicit
        if implicit.begins():
            self._load(late_times.with_layer_frozen(self._state(), stepper.gaps))
            if not self._loaded.inner_gap:  # the mesh is too coarse there to need any of this
                implicit.give_up()
        if implicit.is_on:
            most_steps = min(_IMPLICIT_STEPS_PER_CHUNK, last_step - stepper.ledger["steps"])
            snapshots, code = list[Snapshot](), implicit.advance(float(times[0]), int(most_steps))
        else:
            snapshots, code = self._explicit_steps(times, last_step)
        is_over = True
        if code == stepping.ARRIVED:
            snapshots.append(self._side_step(float(times[len(snapshots)])))
            is_over = len(snapshots) == len(times) or bool(snapshots[-1].stop)
        elif code in _STOPS:
            snapshots.append(self._snapshot(_STOPS[code]))
        elif stepper.ledger["steps"] >= MAX_STEPS:
            snapshots.append(self._snapshot(Stop.STEP_LIMIT))
        elif stepper.ledger["steps"] >= last_step or (to_alarm and code == stepping.ALARM):
            snapshots.append(self._snapshot(None))
        else:
            is_over = False
        if code == stepping.ALARM:
            self._answer_alarm()
        self._seconds += time.perf_counter() - self._chunk_began
        return snapshots, is_over

    def _explicit_steps(self, times: Sequence[float], last_step: float) -> tuple[list[Snapshot], int]:
        """Take Runge–Kutta steps. Return the snapshots that they pass, and the reason why they end."""
        stepper = self._stepper
        pause = min(last_step, self._release_step, self._review_step, self._implicit.next_attempt)
        affordable = 1 + _COEFFICIENT_STAGES_PER_CHUNK // (
            stepper.components.size * len(stepper.method.stages)
        )
        *on_the_way, until = times[: min(affordable, _MOST_FRAMES_PER_CHUNK)]
        most_steps = int(min(affordable, pause - stepper.ledger["steps"]))
        code = stepper.advance(float(until), most_steps, by_way_of=on_the_way)
        self._watch_centre(stepper.centre)
        states = [*map(self._state, stepper.frames)]
        return [*map(self._snapshot_of, stepper.frames, states, summaries_of(states))], code

    def _side_step(self, until: float) -> Snapshot:
        """Take the short step to `until`, look, and take it back."""
        stepper = self._stepper
        state = [(array, array.copy()) for array in (stepper.components, stepper.ledgers, stepper.rays)]
        code = self._implicit.land(until) if self._implicit.is_on else stepper.advance(until, 1, land=True)
        snapshot = self._snapshot(_STOPS.get(code, Stop.FINISHED if until >= self.problem.t_end else None))
        for array, saved in state:
            array[:] = saved
        return snapshot

    def _snapshot(self, stop: Stop | None) -> Snapshot:
        state = self._state()
        return self._snapshot_of(self._stepper.frame(), state, state.summary(), stop)

    def _snapshot_of(
        self, frame: Frame, state: State, summary: Summary, stop: Stop | None = None
    ) -> Snapshot:
        """Put a snapshot together, and work out its mass error from the balances."""
        ledger, problem = frame.ledger, self.problem
        mass, log_g_center, compactness, peak_radius, charge, peak_charge = summary
        balance, charge_balance = float(ledger["balance"]), float(ledger["charge_balance"])
        defect = max(float(ledger["defect"]), abs(mass - balance) + abs(charge - charge_balance))
        balances = Balances(
            self._balances.initial_error, self._balances.scale, balance, defect, charge_balance
        )
        self._peak_mass = max(self._peak_mass, mass, _NEGLIGIBLE_MASS * problem.radius)
        error = (balances.defect + balances.initial_error) / (balances.scale or self._peak_mass)
        if problem.dt and stop is Stop.OVERFLOW:  # the state is that from before the step which blew up
            error = 1.0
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
            seconds=self._seconds + time.perf_counter() - self._chunk_began,
            stop=stop,
            news=float(ledger["news"]) if problem.boundary.at_infinity else None,
            bounces=int(ledger["bounces"]) if problem.boundary.closing_time else None,
            charge=charge,
            peak_charge=peak_charge,
            _state=state,
            _balances=balances,
            _rays=frame.rays.copy(),
            _evidence=self._evidence,
        )


def _snapshots(start: Problem | Snapshot, times: Iterable[float]) -> Iterator[Snapshot]:
    evolution = Evolution(start)
    for t in times:
        yield (snapshot := evolution.advance(t))
        if snapshot.stop:
            return


def evolve(
    problem: Problem, *, frames: int = _USUAL_FRAMES, times: Iterable[float] | None = None
) -> Iterator[Snapshot]:
    """Run a problem, and yield snapshots as they are computed.

    A run that meets a limit raises no error. It yields the state that it has reached, with the reason in
    `stop`, and ends.

    Args:
        problem: What to solve.
        frames: After the snapshot at t = 0, this many more are taken at equal steps up to the end time.
        times: The Bondi times of the snapshots, in increasing order, in place of `frames`.

    Yields:
        A snapshot for each time.

    Example:
        >>> import collapse_lab as cl
        >>> for snapshot in cl.evolve(cl.preset("shell"), times=[0, 20, 40]):
        ...     print(f"t = {snapshot.t:g}: 2m/r = {snapshot.compactness:.2f}")
        t = 0: 2m/r = 0.19
        t = 20: 2m/r = 0.54
        t = 40: 2m/r = 0.97
    """
    if times is None:
        return _snapshots(
            problem, np.unique(np.linspace(0, problem.t_end, FRAMES.checked("frames", frames) + 1))
        )
    if frames != _USUAL_FRAMES:
        show_warnings([LabWarning(Concern.IDLE_SETTING, "frames has no effect beside times.")])
    times = [Limit(0, problem.t_end).checked("times", t) for t in times]
    if times != sorted(times):
        raise ValueError("times must increase")
    return _snapshots(problem, times)


def resume(snapshot: Snapshot, *, t_end: float, frames: int = _USUAL_FRAMES) -> Iterator[Snapshot]:
    """Continue a run from one of its snapshots.

    Args:
        snapshot: Where to start.
        t_end: The new end time, which must be later than the snapshot.
        frames: How many further snapshots to take, at equal steps.

    Yields:
        The further snapshots, without the one that was given.
    """
    problem = snapshot.problem.varied(t_end=t_end)
    if t_end <= snapshot.t:
        raise ValueError(f"t_end must be later than the snapshot's t = {snapshot.t:g}")
    times = np.linspace(snapshot.t, t_end, FRAMES.checked("frames", frames) + 1)[1:]
    return _snapshots(replace(snapshot, problem=problem), times)


def solve(problem: Problem) -> Snapshot:
    """Run a problem to its end time, and return the last snapshot."""
    return deque(evolve(problem, frames=1), maxlen=1)[0]
