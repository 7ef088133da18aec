"""The files under "Save and open". Each is made for what was on the screen when its button was pressed."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from collapse_lab.solver import Problem, Recording
from collapse_lab.solver.files import columns_csv, history_csv, profiles_csv, python_for, to_bytes
from collapse_lab.solver.model import FIELD_FACTORS
from collapse_lab.solver.runs import snapshot_at
from collapse_lab.solver.studies import film_of

from ..answers.interior import cone_inside
from ..answers.main_view import run_of
from ..answers.messages import Download, Message, Save, Task
from ..plots import curves
from ..plots.profile_plot import Plot
from ..server.jobs import Job
from ..server.pools import STUDY_POOL
from ..state.view import shows_moment
from .settings import Settings

_TASK = "save "  # followed by the name of the file


def download(name: str, content: bytes | str) -> Download:
    """Return the message that has the browser save a file, under a name that starts with the lab's."""
    return Download(f"collapse-lab-{name}", content.encode() if isinstance(content, str) else content)


def _bondi_time(run: Recording, tau: float) -> float:
    """Return when the centre's clock reads τ. It interpolates between snapshots, as the page does."""
    taus, first = np.unique([snapshot.tau for snapshot in run.snapshots], return_index=True)
    return float(np.interp(tau, taus, [run.snapshots[index].t for index in first]))


def _profiles_csv(run: Recording, order: Save, plots: Sequence[Plot]) -> str:
    is_falling = order.clock == "centre"
    if is_falling and order.t > run.snapshots[-1].tau and (cone := cone_inside(run.problem, order.t)):
        return columns_csv(cone)
    snapshot = snapshot_at(run, _bondi_time(run, order.t) if is_falling else order.t)
    columns, names = curves.profiles(snapshot, snapshot.fields().r, plots, {}), {plot.name for plot in plots}
    return profiles_csv(snapshot, {name: each for name, each in columns.items() if name.split()[0] in names})


def _moment_csv(problem: Problem, order: Save) -> str:
    """Return the moment of time that is on the screen, as far as the data determine it."""
    film = film_of(problem)
    whole = film.at_tau(order.t) if order.clock == "centre" else film.at(min(order.t, film.end))
    columns = {
        "r": whole.r,
        "u_tilde": whole.u_tilde / FIELD_FACTORS[problem.field],
        "compactness": whole.compactness,
        "mass_aspect": whole.mass_aspect,
        "lapse": np.exp(whole.log_lapse - whole.log_lapse[0]),
        "height": whole.height,
        "tau": np.full_like(whole.r, whole.tau[0]),
    }
    is_known = whole.r <= (whole.crossing if film.is_assumed else np.inf)
    return columns_csv({name: each[is_known].tolist() for name, each in columns.items()})


def _content(run: Recording, order: Save, plots: Sequence[Plot], is_moment: bool) -> list[bytes | str]:
    if order.name == "profiles.csv":
        return [_moment_csv(run.problem, order) if is_moment else _profiles_csv(run, order, plots)]
    return [to_bytes(run) if order.name == "run.h5" else history_csv(run)]


def save(settings: Settings, order: Save, reply: Callable[[Message], None]) -> None:
    """Send a file. One that holds results waits for the whole run, and never comes from a preview."""
    if order.name == "run.py":
        return reply(download(order.name, python_for(settings.problem)))
    task, is_moment = _TASK + order.name, shows_moment(settings.view)

    def write(run: Recording) -> None:
        job = Job(partial(_content, run.copy(), order, settings.plots, is_moment), STUDY_POOL)
        settings.tasks.start(task, job, lambda content: reply(download(order.name, content)))

    settings.tasks.when_answered(task, run_of(settings.problem, settings.plots, settings.start), write)


def saving_task(settings: Settings) -> Task | None:
    """Return how far the first of the files that are being made has come."""
    for name, (job, _, _) in settings.tasks.running.items():
        if name.startswith(_TASK):
            run = getattr(job, "result", None)
            if not (run and run.snapshots and run.problem.t_end):
                return Task("Making the file…", None)
            share = round(run.snapshots[-1].t / run.problem.t_end, 2)
            return Task("The file will be saved when the run has ended.", share)
    return None
