"""Makes `help()` and tab completion show a class's public names, and nothing else.

The lab's own modules need more of a problem or a snapshot than its users do. A name is public if the class's
docstring describes it under "Args" or "Attributes", or if it is a method or a property marked `@public`. The
other names work as usual, but are not listed, and may change in a later release.
"""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
_SECTION = re.compile(r"^(?:Args|Attributes):\n((?: .*\n?)+)", re.MULTILINE)
_ENTRY = re.compile(r"^    (\w+):", re.MULTILINE)


def public(function: Function) -> Function:
    """Mark a method or a property as part of the interface that later releases keep."""
    vars(function)["is_public"] = True
    return function


def _is_marked(member: Any) -> bool:
    function = getattr(member, "fget", None) or getattr(member, "func", member)  # of either kind of property
    return getattr(function, "is_public", False)


def _marked_names(cls: type) -> set[str]:
    return {name for base in cls.__mro__ for name, member in vars(base).items() if _is_marked(member)}


def _described_names(cls: type) -> set[str]:
    sections = _SECTION.findall(inspect.cleandoc(cls.__doc__ or ""))
    return {name for section in sections for name in _ENTRY.findall(section)}


class _DocumentedType(type):
    def __dir__(cls) -> list[str]:
        # `help` prints what this lists below the docstring, which has described the rest already.
        return sorted(_marked_names(cls))


class Documented(metaclass=_DocumentedType):
    """A class whose `dir()` lists only its public names."""

    def __dir__(self) -> list[str]:
        return sorted(_marked_names(type(self)) | _described_names(type(self)))
