"""What the parts of one visitor's page share."""

from collections.abc import Callable, Hashable
from typing import Any

from solver import Problem

from ..plots.profile_plot import Plot
from ..server.errands import Errands
from ..server.jobs import Listener
from ..state.settings import Settings
from ..state.view import View
from ..stream.packets import Message, pack

# What the page shows besides its plots, by the name of the element. Only changes are sent.
Shown = dict[str, Any]
Action = Callable[[Message], None]


class Context:
    def __init__(
        self, wake: Listener, view: View, problem: Problem, plots: tuple[Plot, ...], adopted: Listener
    ) -> None:
        self.wake, self.view, self.plots = wake, view, plots
        self.paused_at = view.t  # as the browser knows it
        self.errands = Errands(wake)
        self.settings = Settings(self.errands, problem, adopted)
        self.errors: dict[str, str] = {}  # by the name of the control
        self.actions: dict[str, Action] = {}  # what the browser can ask for
        self._outbox: dict[Hashable, Message] = {}

    def post(self, key: Hashable, message: Message) -> None:
        """A message replaces one with the same key that has not left yet."""
        self._outbox[key] = message
        self.wake()

    def take_posted(self) -> list[bytes]:
        messages, self._outbox = self._outbox.values(), {}
        return [pack(message) for message in messages]

    def notify(self, text: str) -> None:
        self.post("notice", {"kind": "notice", "text": text})

    def refuser(self, control: str) -> Callable[[str], None]:
        return lambda reason: self.errors.update({control: reason})

    def download(self, name: str, content: bytes | str) -> None:
        content = content.encode() if isinstance(content, str) else content
        self.post(name, {"kind": "download", "name": f"collapse-lab-{name}", "content": content})

    def cue(self, t: float | None, *, playing: bool | None = None) -> None:
        """Go to a time in the run that comes next: paused there, or without one playing from the start."""
        playing = t is None if playing is None else playing
        self.paused_at = self.view.t = None if playing else t
        self.post("cue", {"kind": "cue", "t": t or 0, "playing": playing})

    def start_with(self, problem: Problem) -> None:
        self.settings.adopt(problem, afresh=True)
        self.errors.clear()
        self.cue(None)

    def open_run(self, problem: Problem) -> None:
        self.view.tab = "collapse"
        self.start_with(problem)
