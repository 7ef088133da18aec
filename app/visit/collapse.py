"""The answers that the main view needs. static/js/play/collapse.js plays them."""

from collections.abc import Callable
from functools import partial

from solver import Problem, Recording
from solver.model import PRESETS, describe_data, describe_mesh
from solver.runs import frames_for, idle_warnings, share_compiled, snapshot_at
from solver.studies import family_of

from ..answers.cache import ANSWERS, Answer
from ..answers.frames import exact_instant
from ..answers.interior import WayInside
from ..answers.messages import AskInstant, Message, PinnedRun, Wanted
from ..answers.run import BoundaryCheck, InitialData, OwnThreshold, Preview, Run
from ..answers.sky import Sky, Stars
from ..answers.warnings import shown
from ..server import limits
from ..server.pools import QUICK_POOL
from ..state.parameters import OPENING
from ..state.view import MOST_PINS, SKIES
from .settings import Settings

RUN_BYTES = limits.HISTORY_BYTES * 2 // 3
_PIN_BYTES = (limits.HISTORY_BYTES - RUN_BYTES) // MOST_PINS
_PREVIEW_STRIDE, _CROWDED_STRIDE = 4, 10  # most of a preview's work is in its frames
_ROLES = ("preview", "run", "boundary", "interior", "sky")


def _pin_parts(problem: Problem) -> list[str]:
    mesh = [f"k={problem.degree}", f"N={problem.cells}", *(["adaptive"] if problem.adaptive else [])]
    data = describe_data(problem, without=("center", "radius"))
    data = data.removeprefix(problem.formula or problem.profile)
    return [*data.replace(" = ", "=").split(", ")[1:], *mesh]


def _pinned(pin: Problem, pins: tuple[Problem, ...], answer: Answer) -> PinnedRun:
    """The legend leaves out what all the pins have in common."""
    common = set.intersection(*({*_pin_parts(other)} for other in pins)) if len(pins) > 1 else set()
    parts = [part for part in _pin_parts(pin) if part not in common] or _pin_parts(pin)[:1]
    legend = " ".join(parts) + " (failed)" * bool(answer.failure)
    label = f"✕ A={pin.amplitude:.4g} s={pin.steepness:.3g} k={pin.degree} N={pin.cells}"
    help_text = f"Unpin {describe_data(pin)}; {describe_mesh(pin)}."
    return PinnedRun(answer.question.key, pins.index(pin), legend, label, help_text)


class Collapse:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._answers, self._want = settings, settings.channel.answers, settings.channel.want
        self._run: Run | None = None  # which can lag behind the settings
        self._is_previewing, self._family = False, ()
        self._pins: list[Problem | None] = [None] * MOST_PINS  # a pin keeps its slot, and so its colour

    def _question(
        self, problem: Problem, max_bytes: float = RUN_BYTES, start: Recording | None = None
    ) -> Run:
        return Run(problem, frames_for(problem), self._settings.plots, max_bytes, start)

    def recording(self, *, finished: bool = False) -> Recording | None:
        """A copy of as much as there is of the settings' run."""
        answer, problem = self._answers.get("run"), self._settings.problem
        if not (answer and answer.result and self._run and self._run.problem == problem):
            return None
        return answer.result.copy() if not finished or (answer.finished and not answer.failure) else None

    def go_on(self) -> None:
        if recording := self.recording():
            problem = self._settings.problem
            longer = problem.replace(t_end=2 * problem.t_end or problem.length_unit)
            self._settings.adopt(longer, recording, afresh=True)
            self._settings.cue(recording.snapshots[-1].t, playing=True)

    def close_in(self) -> None:
        settings = self._settings
        if not settings.problem.adaptive:  # no uniform mesh resolves a threshold
            settings.adopt(settings.problem.replace(adaptive=True, cells=PRESETS[OPENING].cells))
        self._family = family_of(settings.problem)
        self._want("bracket", OwnThreshold(settings.problem))

    def send_instant(self, order: AskInstant, reply: Callable[[Message], None]) -> None:
        if self._run and order.key.startswith(self._run.key) and (recording := self.recording()):
            sample = partial(exact_instant, order.key, window=(order.low, order.high), plots=self._run.plots)
            self._settings.errands.start("instant", lambda: sample(snapshot_at(recording, order.t)), reply)

    def _switch_to(self, run: Run, *, with_preview: bool) -> None:
        for role in _ROLES:
            self._want(role, None)
        self._run = run
        if with_preview and run not in ANSWERS and not run.start:
            frames = run.frames // (_CROWDED_STRIDE if QUICK_POOL.is_crowded else _PREVIEW_STRIDE)
            kind = Preview if share_compiled() is None else InitialData
            self._want("preview", kind(run.problem, frames, run.plots))
            self._is_previewing = True

    def follow(self, *, watched: bool) -> None:
        """Ask what the settings call for. Unless it is `watched`, that is the run alone."""
        problem, view = self._settings.problem, self._settings.view
        run = self._question(problem, start=self._settings.start)
        # A dragged slider changes faster than previews arrive, so one that has begun is always seen.
        if run != self._run and not (self._is_previewing and watched):
            self._switch_to(run, with_preview=watched)
        preview = self._answers.get("preview")
        self._is_previewing = bool(preview and not preview.finished)
        if self._family != family_of(problem):
            self._want("bracket", None)
        if run != self._run and not self._is_previewing:
            self._settings.channel.wake()
        answer = self._want("run", run) if run == self._run and not self._is_previewing else None
        if watched and answer:
            is_inside = view.diagram in ("conformal", "curvature") or view.clock == "centre"
            is_checked = answer.finished and problem.boundary.stands_for_open_space
            self._want("boundary", BoundaryCheck(problem) if is_checked else None)
            self._want("interior", WayInside(problem) if is_inside else None)
            self._want("sky", Sky(problem) if view.disc in SKIES else None)
        if watched:
            self._hold_pins(view.pins)
            if view.disc in SKIES:
                self._want(f"stars of {view.disc}", Stars(view.disc))

    def _hold_pins(self, pins: tuple[Problem, ...]) -> None:
        self._pins = [pin if pin in pins else None for pin in self._pins]
        for slot in (slot for slot, pin in enumerate(self._pins) if not pin):
            pin = self._pins[slot] = next((each for each in pins if each not in self._pins), None)
            size = RUN_BYTES if pin and self._question(pin) in ANSWERS else _PIN_BYTES
            self._want(f"pin {slot}", self._question(pin, size) if pin else None)

    def state(self) -> Wanted:
        settings, pins = self._settings, self._settings.view.pins
        own = {role: self._answers[role] for role in (*_ROLES, "bracket") if role in self._answers}
        failures = [own[role].failure for role in ("run", "interior", "sky") if role in own]
        slots = [(pin, self._answers.get(f"pin {slot}")) for slot, pin in enumerate(self._pins)]
        return Wanted(
            {role: answer.question.key for role, answer in own.items()},
            [_pinned(pin, pins, answer) if pin and answer and pin in pins else None for pin, answer in slots],
            is_current=self._run is not None and self._run.problem == settings.problem,
            has_failed="run" in own and bool(own["run"].failure),
            warnings=shown(*idle_warnings(settings.problem, settings.given), *[*filter(None, failures)][:1]),
        )

    def close(self) -> None:
        self._run, self._is_previewing, self._pins = None, False, [None] * MOST_PINS
