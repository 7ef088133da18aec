"""The panel beside the plots that leads through a lesson."""

from collections.abc import Callable
from functools import cached_property

from ..lessons import Lesson, load_lessons
from ..server import limits
from .context import Context, Shown


class LessonPanel:
    def __init__(self, context: Context, set_controls: Callable[[str], None]) -> None:
        self._context, self._view, self._set_controls = context, context.view, set_controls
        self._left_at: tuple[str, int] | None = None
        context.actions |= {
            "lessons": lambda request: self._toggle(),
            "step": lambda request: self._move(int(request["value"])),
        }

    @cached_property
    def _loaded(self) -> tuple[dict[str, Lesson], list[str]]:
        """Read for each visitor who asks, so that a lecturer's edits show at once."""
        return load_lessons(limits.LESSON_FOLDER)

    @property
    def _course(self) -> list[tuple[str, int]]:
        return [(name, n + 1) for name, lesson in self._loaded[0].items() for n in range(len(lesson.steps))]

    def choose(self, name: str) -> None:
        if name in self._loaded[0]:
            self._go(name, 1)

    def _move(self, steps: int) -> None:
        place = self._course.index(self._left_at or self._course[0]) + steps
        if 0 <= place < len(self._course):
            self._go(*self._course[place])

    def _go(self, name: str, step: int) -> None:
        self._left_at = (name, step)
        self._view.change(lesson=name, step=step)
        self._set_controls(self._loaded[0][name].steps[step - 1].settings)

    def _toggle(self) -> None:
        if self._view.lesson:
            self._view.change(lesson="", step=1)
        else:
            self._move(0)
            if complaints := self._loaded[1]:
                self._context.notify(" ".join(complaints))

    def follow_link(self, *, sets_problem: bool) -> str | None:
        """A link that names only a lesson gets its settings. Returns a complaint if there is no such step."""
        name, step = self._view.lesson, self._view.step
        if name and (name, step) not in self._course:
            self._view.change(lesson="", step=1)
            return (
                f"lesson {name!r:.40} with step {step} does not exist (there are "
                f"{', '.join(self._loaded[0])})"
            )
        self._left_at = (name, step) if name else None
        if name and not sets_problem:
            self._go(name, step)
        return None

    def follow_view(self) -> str | None:
        """Python can set the lesson too."""
        chosen = self._view.lesson and (self._view.lesson, self._view.step) != self._left_at
        return self.follow_link(sets_problem=False) if chosen else None

    def show(self, shown: Shown) -> None:
        if self._view.lesson and self._left_at:
            lessons, (name, step) = self._loaded[0], self._left_at
            shown["control lesson"] = {
                "text": name,
                "options": {key: lesson.title for key, lesson in lessons.items()},
            }
            place = f'<p class="muted">Step {step} of {len(lessons[name].steps)}</p>'
            shown["html lesson"] = place + lessons[name].steps[step - 1].html
            shown |= {
                f"button {key}": {"disabled": self._left_at == self._course[end]}
                for key, end in (("back", 0), ("next", -1))
            }
