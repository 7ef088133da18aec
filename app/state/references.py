"""Panel's references: a widget, a Parameter, a bound function or an expression in place of a value."""

from collections.abc import Callable
from typing import Any

import param


class Reference(param.Parameterized):
    """It stands beside the lab's own Parameter, which would drop it whenever the page sets a value."""

    value = param.Parameter(allow_refs=True)

    def follow(self, take: Callable[[Any], None]) -> None:
        self._watcher = self.param.watch(lambda event: take(event.new), "value")

    def drop(self) -> None:
        self.param.unwatch(self._watcher)
        self.value = None
