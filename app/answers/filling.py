"""Answers for the store, computed on every core before anyone asks."""

import multiprocessing
import signal
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed

from solver import Problem, preset
from solver.common import usable_cores
from solver.model import describe_data

from ..lessons import load_lessons
from ..server.limits import LESSON_FOLDER
from ..state.links import step_link
from ..state.sliders import positions, spans_for
from ..state.view import DEFAULTS, SKIES, View
from .covers import covers
from .main_view import checks_of, pictures_of, run_of
from .question import Question
from .sky import Stars
from .store import STORE
from .studies import STUDIES


def questions_for(problem: Problem, view: View) -> list[Question]:
    """All that a page with these settings asks."""
    if view.tab != "collapse":
        return [STUDIES[view.tab].asked(problem, view)]
    others = pictures_of(problem, view) | checks_of(problem, view)
    stars = [Stars(view.disc)] if view.disc in SKIES else []
    return [*map(run_of, (problem, *view.pins)), *filter(None, others.values()), *stars]


def for_a_lecture(presets: Iterable[str], *, sky: bool, inside: bool) -> list[Question]:
    """Every lesson's steps and picture, and every position of these presets' amplitude sliders."""
    lessons = load_lessons(LESSON_FOLDER)[0]
    steps = [step_link(name, n + 1) for name, lesson in lessons.items() for n in range(len(lesson.steps))]
    pages = [(link.problem, View(**DEFAULTS | link.view)) for link in steps]
    view = View(**DEFAULTS | ({"disc": "sky"} if sky else {}) | ({"diagram": "conformal"} if inside else {}))
    for problem in map(preset, presets):
        amplitudes = positions(spans_for(problem)["amplitude"], problem.amplitude)
        pages += [(problem.replace(amplitude=amplitude), view) for amplitude in amplitudes]
    questions = [*(each for page in pages for each in questions_for(*page)), *covers().values()]
    return [*{each.key: each for each in questions if each.is_storable}.values()]


def _store_answers(questions: list[Question]) -> list[str | None]:
    failures: list[str | None] = []
    for question in questions:
        try:
            packets = [*question.packets()]
        except ValueError as error:
            failures.append(f"{describe_data(question.problem)}: {error}")  # type: ignore[attr-defined]
            continue
        if not STORE.write(question.key, packets) and STORE.failure:
            raise STORE.failure
        failures.append(None)
    return failures


def fill(questions: Sequence[Question]) -> Iterator[str | None]:
    """For each as it ends, why it has failed, or None. What is stored by then outlasts an interrupt."""
    if not STORE.max_bytes:
        raise ValueError("COLLAPSE_LAB_STORE_MB is 0, so there is no store to fill")
    by_problem: dict[object, list[Question]] = {}  # whose answers share some of their work
    for question in questions:
        by_problem.setdefault(getattr(question, "problem", None), []).append(question)
    context, ignore_interrupts = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
    processes = ProcessPoolExecutor(usable_cores(), context, signal.signal, ignore_interrupts)
    try:
        for done in as_completed([processes.submit(_store_answers, group) for group in by_problem.values()]):
            yield from done.result()
    finally:
        processes.shutdown(cancel_futures=True)
