"""What a user of Panel expects of a component, and param does not give the lab by itself."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any

import panel as pn
import param
from bokeh.models import PrintfTickFormatter
from panel.custom import PyComponent
from param.parameterized import Parameters

from .parameters import PROBLEM_NAMES, FineNumber

WHOLE_PROBLEM = ("recording", "problem", "preset")


class Reference(param.Parameterized):
    """Follows a widget or an expression for one of the lab's Parameters.

    The Parameter cannot do so itself, since it would drop the reference whenever the page sets a value.
    """

    value = param.Parameter(allow_refs=True)

    def follow(self, name: str, take: Callable[[dict[str, Any]], None]) -> None:
        """Call `take` with each new value, under the Parameter's name."""
        self._watcher = self.param.watch(lambda event: take({name: event.new}), "value")

    def drop(self) -> None:
        """Stop following."""
        self.param.unwatch(self._watcher)
        self.value = None


class AllOrNothing(Parameters):
    """A lab's `param`. The usual `update` keeps the values that come before a bad one."""

    def update(self, arg: Any = (), /, **values: Any) -> ExitStack:
        """Set all the values or none. As in param, the result undoes that if it is used with `with`."""
        lab, values, undo = self.self, dict(arg) | values, ExitStack()
        if unknown := values.keys() - set(self):
            raise ValueError(f"{min(unknown)!r} is not a parameter of Lab")
        names = {"problem" if name in (*WHOLE_PROBLEM, *PROBLEM_NAMES) else name for name in values}
        undo.callback(self.update, {name: getattr(lab, name) for name in names})
        lab._take(values)
        return undo


class Namespace:
    """Makes `lab.param` an `AllOrNothing`, once the lab has been built."""

    def __get__(self, lab: Any, owner: Any) -> Parameters:
        if lab is not None and "_visit" in vars(lab):
            return AllOrNothing(owner, self=lab)
        return vars(param.Parameterized)["param"].__get__(lab, owner)


class _PartsTuple(tuple[str, ...]):
    serve: Callable[..., Any]

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.serve(*arguments, **options)


class _PartsList(list[str]):
    serve: Callable[..., Any]
    __call__ = _PartsTuple.__call__


class CallableParts(param.Parameter):
    """The Parameter `show`, whose value can also be called like the method `show` of any component."""

    def __get__(self, lab: Any, owner: Any) -> Any:
        parts = super().__get__(lab, owner)
        if lab is None:
            return parts
        shown = _PartsList(parts) if isinstance(parts, list) else _PartsTuple(parts)
        shown.serve = partial(PyComponent.show, lab)
        return shown


class _FineSlider(pn.widgets.FloatSlider):
    def __init__(self, **params: Any) -> None:
        super().__init__(**{"format": PrintfTickFormatter(format="%.6g")} | params)


pn.Param.mapping[FineNumber] = _FineSlider
