"""Shows the lab's warnings to a Python user, through the standard module `warnings`."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

from .terms import PYTHON_TERMS
from .warnings import LabWarning

_PACKAGES = (__name__.partition(".")[0], "param", "dataclasses", "contextlib")


class CollapseLabWarning(UserWarning):
    """A result may not be what you think it is, or a setting was overruled."""


class CollapseLabNote(CollapseLabWarning):
    """Something that is worth knowing, but no cause for alarm. A filter can silence these alone."""


def _callers_level() -> int:
    """Return the `stacklevel` of the user's own line, however deep inside the lab the warning arises."""
    frame: Any = sys._getframe(1)
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _PACKAGES:
        frame, level = frame.f_back, level + 1
    return level


def show_warnings(cautions: Iterable[LabWarning]) -> None:
    """Issue each warning in Python's terms, at the user's own line."""
    for each in cautions:
        category = CollapseLabNote if each.quiet else CollapseLabWarning
        warnings.warn(PYTHON_TERMS.warning(each), category, stacklevel=_callers_level())
