"""The main view. It only supplies the browser with runs; static/js/play/collapse.js plays them."""

import html
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from solver import Problem, Recording
from solver.model import LabWarning, describe_data
from solver.runs import problem_warnings, share_compiled, snapshot_at
from solver.studies import boundary_effect_on_mass

from ..exports.journey import journey_packets
from ..exports.sky import film_packets, heavens
from ..page.markup import MAIN_FIGURES
from ..plots import curves
from ..server.cache import shared_job
from ..server.jobs import Job
from ..server.pools import LIVE_POOL, SPARE_POOL
from ..server.warnings import warnings_html
from ..state.view import MOST_PINS, SKIES, View
from ..stream import runs
from ..stream.packets import Message
from ..stream.runs import Run
from ..widgets.context import Context, Shown

_MOST_PACKET_BYTES = 1_500_000


def _pin_parts(problem: Problem) -> list[str]:
    mesh = [f"k={problem.degree}", f"N={problem.cells}", *(["adaptive"] if problem.adaptive else [])]
    data = describe_data(problem, without=("center", "radius")).removeprefix(
        problem.formula or problem.profile
    )
    return [*data.replace(" = ", "=").split(", ")[1:], *mesh]


def _pin_label(run: Run, others: list[Run]) -> str:
    """Short enough for a legend: it leaves out what all the pins have in common."""
    common = (
        set.intersection(*({*_pin_parts(other.problem)} for other in others)) if len(others) > 1 else set()
    )
    parts = [part for part in _pin_parts(run.problem) if part not in common] or _pin_parts(run.problem)[:1]
    return " ".join(parts) + " (failed)" * bool(run.failure)


# What is computed only while it is shown: when that is, and the packets for a problem.
_EXTRAS: dict[str, tuple[Callable[[View], bool], Callable[[Problem], Iterable[bytes]]]] = {
    "journey": (
        lambda view: view.diagram in ("conformal", "curvature") or view.clock == "centre",
        journey_packets,
    ),
    "film": (lambda view: view.disc in SKIES, film_packets),
}


class CollapseTab:
    figures = MAIN_FIGURES

    def __init__(self, context: Context) -> None:
        self._context, self._wake = context, context.wake
        self._problem: Problem | None = None
        self._main: Run | None = None
        self._preview: Run | None = None
        self._extras: dict[str, Job[bytes]] = {}
        self._effect: Job[list[LabWarning]] | None = None  # of the boundary
        self._pins: list[Run | None] = [None] * MOST_PINS  # a pin keeps its slot, and so its colour
        self._sent: dict[Job[bytes], int] = {}
        self._heavens: set[str] = set()  # those that the browser has
        context.actions |= {"detail": self._send_detail, "continue": self._continue}

    @property
    def recording(self) -> Recording | None:
        return self._main.recording.copy() if self._main and self._main.recording.snapshots else None

    def _drop(self, *jobs: Job[Any] | None) -> None:
        for job in jobs:
            if job:
                job.leave(self._wake)

    def _switch_to(self, problem: Problem | None) -> None:
        self._drop(self._main, self._preview, self._effect, *self._extras.values())
        self._problem, self._extras = problem, {}
        self._main = self._preview = self._effect = None

    def open(self, recording: Recording, problem: Problem) -> None:
        """Show a recording, continued to the problem's end time."""
        self._context.settings.adopt(problem, afresh=True)
        self._switch_to(problem)
        self._main = Run(problem, recording, plots=self._context.plots)
        self._main.listen(self._wake)

    def _continue(self, request: Message) -> None:
        if recording := self.recording:
            problem = self._context.settings.problem
            self.open(recording, problem.replace(t_end=2 * problem.t_end or problem.length_unit))
            self._context.cue(recording.snapshots[-1].t, playing=True)

    def _send_detail(self, request: Message) -> None:
        """The exact solution at one time, sampled for one window: for a paused or zoomed view."""
        context, t, (low, high) = self._context, float(request["t"]), map(float, request["window"])
        if self._main and self._main.number == request["run"] and (recording := self.recording):

            def detail() -> Message:
                snapshot = snapshot_at(recording, t)
                scalars = {
                    name: getattr(snapshot, name) for name in ("tau", "mass", "compactness", "mass_error")
                }
                profiles = curves.profiles(
                    snapshot, curves.sample_radii(snapshot, (low, high)), context.plots, {}
                )
                edges = curves.edges_in(snapshot, (low, high))
                return {
                    "kind": "detail",
                    "key": request["key"],
                    "scalars": scalars,
                    "profiles": profiles,
                    "edges": edges,
                }

            context.errands.start(
                "detail", detail, lambda message: context.post("detail", message), context.notify
            )

    @property
    def finished_run(self) -> Run | None:
        run = self._main
        return (
            run
            if run and run.finished and not run.failure and run.problem == self._context.settings.problem
            else None
        )

    def follow(self, *, watched: bool) -> None:
        """Start what the settings ask for. Unless it is `watched`, that is the run alone."""
        problem, plots = self._context.settings.problem, self._context.plots
        if not watched and self._preview:
            self._drop(self._preview)
            self._preview = None
        # A dragged slider changes faster than previews arrive, so one that has begun is always seen.
        previewing = self._preview and not (self._preview.finished and self._is_sent(self._preview))
        if problem != self._problem and not previewing:
            self._switch_to(problem)
            if watched and not runs.is_ready(problem, plots):
                self._preview = runs.shared_preview(problem, plots, self._wake)
        if problem == self._problem and (not self._preview or self._preview.finished):
            self._main = self._main or runs.shared_run(problem, plots, self._wake)
        if watched and self._main:
            if self._main.finished and problem.boundary.stands_for_open_space and not self._effect:
                self._effect = shared_job(
                    ("boundary", problem), lambda: [boundary_effect_on_mass(problem)], SPARE_POOL, self._wake
                )
            for name, (is_shown, packets) in _EXTRAS.items():
                if is_shown(self._context.view) and name not in self._extras:
                    self._extras[name] = shared_job(
                        (name, problem), partial(packets, problem), LIVE_POOL, self._wake
                    )
                elif not is_shown(self._context.view) and name in self._extras:
                    self._drop(self._extras.pop(name))

    def _send_heavens(self) -> None:
        context, look = self._context, self._context.view.disc
        if look in SKIES and look not in self._heavens:
            self._heavens.add(look)
            context.errands.start(look, partial(heavens, look), partial(context.post, look), context.notify)

    def _is_sent(self, job: Job[bytes]) -> bool:
        return self._sent.get(job, 0) == len(job.items)

    def _hold_pins(self, problems: tuple[Problem, ...]) -> None:
        for slot, run in enumerate(self._pins):
            if run and run.problem not in problems:
                self._drop(run)
                self._pins[slot] = None
        for problem in problems:
            if not any(run and run.problem == problem for run in self._pins):
                self._pins[self._pins.index(None)] = runs.shared_run(
                    problem, self._context.plots, self._wake, pinned=True
                )

    def show(self, shown: Shown) -> list[bytes]:
        self._hold_pins(self._context.view.pins)
        pins = [run for run in self._pins if run]
        failure = next(
            (job.failure for job in (self._main, *self._extras.values()) if job and job.failure), None
        )
        shown["runs"] = {
            "main": self._main and self._main.number,
            "preview": self._preview and self._preview.number,
            "pins": [run and {"run": run.number, "label": _pin_label(run, pins)} for run in self._pins],
            "failed": bool(self._main and self._main.failure),
        }
        settings = self._context.settings
        warnings = problem_warnings(settings.problem, settings.given)
        warnings += self._effect.items[0] if self._effect and self._effect.items else []
        shown["html collapse notes"] = warnings_html(warnings) + (
            f'<p class="problem">{html.escape(failure)}</p>' if failure else ""
        )
        shown["compiling"] = share_compiled()

        self._send_heavens()
        jobs = [job for job in (self._preview, self._main, *pins, *self._extras.values()) if job]
        self._sent, packets = {job: self._sent.get(job, 0) for job in jobs}, list[bytes]()
        for job in self._sent:
            while not self._is_sent(job) and sum(map(len, packets)) < _MOST_PACKET_BYTES:
                packets.append(job.items[self._sent[job]])
                self._sent[job] += 1
        if self._problem != self._context.settings.problem and packets:
            self._wake()
        return packets

    def resend(self) -> None:
        self._sent, self._heavens = {}, set()

    def close(self) -> None:
        self._switch_to(None)
        self._hold_pins(())
