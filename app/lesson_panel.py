"""The panel beside the plots that leads through a lesson."""

from collections.abc import Callable

from app.context import Context
from app.lessons import load_lessons
from app.widgets import Field, box, button, markup, typeset


class LessonPanel:
    def __init__(self, context: Context, set_controls: Callable[[str], None]) -> None:
        self._context, self._view, self._set_controls = context, context.view, set_controls
        self._lessons, self._complaints = load_lessons()
        self._left_at = (next(iter(self._lessons)), 1)
        options = [[name, lesson.title] for name, lesson in self._lessons.items()]
        help_text = "Each step sets the controls, says what to watch and asks a question."
        self._choice = Field(
            self._choose,
            kind="select",
            label="Lesson",
            help_text=help_text,
            options=options,
            variant="unlabelled",
        )
        self._text, self._place = typeset("prose"), markup()
        self._back = button("Back", "The step before.", lambda: self._move(-1))
        self._next = button("Next", "The next step, or the next lesson.", lambda: self._move(1), "primary")
        again = button("Set the controls again", "Return to this step's settings.", lambda: self._move(0))
        self.layout = box(
            "stack", self._choice, box("pair", self._back, self._next), self._place, self._text, again
        )
        context.follow(self._show, "lesson", "step")

    @property
    def _course(self) -> list[tuple[str, int]]:
        return [(name, n + 1) for name, lesson in self._lessons.items() for n in range(len(lesson.steps))]

    def _choose(self, name: str) -> None:
        if name in self._lessons:
            self._go(name, 1)

    def _move(self, steps: int) -> None:
        place = self._course.index(self._left_at) + steps
        if 0 <= place < len(self._course):
            self._go(*self._course[place])

    def _go(self, name: str, step: int) -> None:
        self._view.change(lesson=name, step=step)
        self._set_controls(self._lessons[name].steps[step - 1].settings)

    def toggle(self) -> None:
        if self._view.lesson:
            self._view.change(lesson="", step=1)
        else:
            self._go(*self._left_at)
            if self._complaints:
                self._context.notify(" ".join(self._complaints))

    def follow_link(self, *, sets_problem: bool) -> str | None:
        """A link that names only a lesson gets its settings. Returns a complaint if there is no such step."""
        name, step = self._view.lesson, self._view.step
        if name and (name, step) not in self._course:
            self._view.change(lesson="", step=1)
            return (
                f"lesson {name!r:.40} with step {step} does not exist (there are {', '.join(self._lessons)})"
            )
        if name and not sets_problem:
            self._go(name, step)
        return None

    def _show(self) -> None:
        name, step = self._view.lesson, self._view.step
        if (name, step) in self._course:
            self._left_at, steps = (name, step), self._lessons[name].steps
            self._choice.text = name
            self._place.object = f'<p class="muted">Step {step} of {len(steps)}</p>'
            self._text.object = steps[step - 1].html
            self._back.disabled, self._next.disabled = (self._left_at == self._course[end] for end in (0, -1))
