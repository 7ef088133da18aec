"""The lessons, with each step's settings, so that the browser can lead through them by itself."""

from collections.abc import Hashable, Iterator

from typing_extensions import override

from ..lessons import Lesson, load_lessons
from ..server.limits import LESSON_FOLDER
from ..state.links import step_link
from ..state.parsers import text_of
from .controls import problem_controls
from .covers import covers
from .messages import Lessons, LessonStep
from .packets import pack
from .question import Piece, Question


def _settings(lesson: str, number: int) -> dict[str, str]:
    link = step_link(lesson, number)
    view = {name: text_of(value) for name, value in link.view.items() if name != "pins"}
    return {name: state["text"] for name, state in problem_controls(link.problem).items()} | view


def lessons_message(lessons: dict[str, Lesson], complaints: list[str]) -> Lessons:
    """Return the message that holds every step of every lesson."""
    steps = [
        LessonStep(name, number, step.html, _settings(name, number), step.plot)
        for name, lesson in lessons.items()
        for number, step in enumerate(lesson.steps, 1)
    ]
    titles = {name: lesson.title for name, lesson in lessons.items()}
    return Lessons(titles, {name: cover.key for name, cover in covers(lessons).items()}, steps, complaints)


class Course(Question):
    """All the lessons, as one answer."""

    files: Hashable  # so that a lecturer's edits show at once

    needs_kernels = False

    @override
    def pieces(self) -> Iterator[Piece]:
        yield Piece(pack(lessons_message(*load_lessons(LESSON_FOLDER))))
