"""Collapse Lab: watch a scalar field collapse to a black hole.

Start from `preset` or `Problem`, and give the result to `solve` or to a study such as `find_threshold`. `Lab`
is the whole dashboard as a Panel component. This folder is installed as `collapse_lab`.
"""

from importlib import metadata
from typing import TYPE_CHECKING, Any

from collapse_lab import solver
from collapse_lab.solver import *  # noqa: F403

if TYPE_CHECKING:
    from collapse_lab.app.lab import Lab, Plot

__all__ = ["Lab", "Plot"]
__all__ += solver.__all__

try:
    __version__ = metadata.version("collapse-lab")
except metadata.PackageNotFoundError:
    __version__ = "0+not.installed"


def __getattr__(name: str) -> Any:
    """Import the dashboard only when it is asked for, since Panel takes seconds to load."""
    if name not in ("Lab", "Plot"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from collapse_lab.app import lab

    return getattr(lab, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
