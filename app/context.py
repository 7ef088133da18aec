"""What the parts of one visitor's page share."""

from collections.abc import Callable
from typing import Any, TypeVar

from app.controls import VIEW_PARSERS, Settings, View
from app.links import text_of
from app.plots.base import Plot
from app.plots.look import restyle
from app.widgets import Bridge, Field
from app.worker import Errands
from solver import Problem

AnyPlot = TypeVar("AnyPlot", bound=Plot)


class Context:
    def __init__(self, bridge: Bridge, *, touch_screen: bool) -> None:
        self.bridge = bridge
        self.errands = Errands()
        self.settings = Settings(self.errands)
        self.view = View()
        self._touch_screen = touch_screen

    def follow(self, react: Callable[[], Any], *names: str) -> None:
        """Call `react` now, and whenever one of the view's parameters changes."""
        self.view.param.watch(lambda *events: react(), list(names))
        react()

    def styled(self, plot: AnyPlot) -> AnyPlot:
        if self._touch_screen:  # where a drag has to scroll the page
            plot.figure.toolbar.update(active_drag=None, active_scroll=None)
        self.follow(
            lambda: restyle(plot.figure, dark=self.view.dark, present=self.view.present), "dark", "present"
        )
        return plot

    def view_field(self, name: str, kind: str, label: str, help_text: str, **options: Any) -> Field:
        def received(text: str) -> None:
            self.view.change(**{name: VIEW_PARSERS[name](label, text)})

        field = Field(received, kind=kind, label=label, help_text=help_text, **options)
        self.follow(lambda: field.param.update(text=text_of(getattr(self.view, name)), error=""), name)
        return field

    def notify(self, message: str) -> None:
        self.bridge.notice = message

    def download(self, name: str, make: Callable[[], bytes | str]) -> None:
        self.errands.start(name, make, lambda content: self.bridge.download(name, content), self.notify)

    def open_run(self, problem: Problem) -> None:
        self.view.tab = "collapse"
        self.restart_with(problem)

    def restart_with(self, problem: Problem) -> None:
        if problem == self.settings.problem:
            self.settings.param.trigger("problem")
        self.settings.adopt(problem)
