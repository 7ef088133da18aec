"""Answers for the store, computed on every core before anyone asks."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

from collapse_lab.solver import Problem, preset
from collapse_lab.solver.model import LabWarning, describe_data

from ..lessons import load_lessons
from ..server.jobs import as_warning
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
from .study import Study
from .workers import in_processes


def questions_for(problem: Problem, view: View) -> list[Question]:
    """Return every question that a page with these settings asks."""
    if view.tab != "collapse":
        return [STUDIES[view.tab].asked(problem, view)]
    others = pictures_of(problem, view) | checks_of(problem, view)
    stars = [Stars(view.disc)] if view.disc in SKIES else []
    return [*map(run_of, (problem, *view.pins)), *filter(None, others.values()), *stars]


def for_a_lecture(presets: Iterable[str], *, sky: bool, inside: bool) -> list[Question]:
    """Return the questions of every lesson, and of every position of these presets' amplitude sliders."""
    lessons = load_lessons(LESSON_FOLDER)[0]
    steps = [step_link(name, n + 1) for name, lesson in lessons.items() for n in range(len(lesson.steps))]
    pages = [(link.problem, View(**DEFAULTS | link.view)) for link in steps]
    view = View(**DEFAULTS | ({"disc": "sky"} if sky else {}) | ({"diagram": "conformal"} if inside else {}))
    for problem in map(preset, presets):
        amplitudes = positions(spans_for(problem)["amplitude"], problem.amplitude)
        pages += [(problem.varied(amplitude=amplitude), view) for amplitude in amplitudes]
    questions = [*(each for page in pages for each in questions_for(*page)), *covers(lessons).values()]
    return [*{each.key: each for each in questions if each.is_storable}.values()]


class Answered(NamedTuple):
    """A question together with its packets, and with the reason why it failed if it did."""

    question: Question
    packets: list[bytes]  # after a failure, as far as it came
    failure: LabWarning | None = None


def answered(question: Question) -> Answered:
    """Read a question's answer from the store, or else compute it at once and leave it there."""
    if question.is_storable and (stored := STORE.read(question.key)) is not None:
        return Answered(question, stored)
    packets, draft = list[bytes](), b""
    try:
        for piece in question.deflated_pieces():
            packets, draft = packets + [piece.packet] * (not piece.is_draft), piece.packet * piece.is_draft
    except MemoryError:
        raise  # which says nothing of the question
    except Exception as error:
        return Answered(question, [*packets, draft], as_warning(error))
    if question.is_storable:
        STORE.write(question.key, packets)
    return Answered(question, packets)


def _all_answered(questions: list[Question]) -> tuple[list[Answered], OSError | None]:
    return [*map(answered, questions)], STORE.failure


def on_every_core(questions: Iterable[Question]) -> Iterator[Answered]:
    """Answer questions in several processes, and yield each as it ends.

    Questions about one problem share some of their work, so they go to the same process.
    """
    groups: dict[object, list[Question]] = {}
    for question in sorted(questions, key=lambda each: not isinstance(each, Study)):  # no core ends alone
        has_company = hasattr(question, "problem") and not isinstance(question, Study)
        groups.setdefault(question.problem if has_company else question, []).append(question)  # type: ignore[attr-defined]
    with closing(in_processes(_all_answered, groups.values())) as finished:
        for results, STORE.failure in finished:
            yield from results


def fill(questions: Sequence[Question]) -> Iterator[str | None]:
    """Store the answers, and yield for each why it has failed, or None. An interrupt keeps what is stored."""
    if not STORE.max_bytes:
        raise ValueError("COLLAPSE_LAB_STORE_MB is 0, so there is no store to fill")
    for question, _, failure in on_every_core(questions):
        if STORE.failure:
            raise STORE.failure
        yield f"{describe_data(question.problem)}: {failure.sentence}" if failure else None  # type: ignore[attr-defined]
