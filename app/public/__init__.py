"""All that is public: the solver's names, `Lab` and `Plot`. This folder is installed as `collapse_lab`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

_found = find_spec("solver")
if _found and not any(Path(folder, "scheme").is_dir() for folder in _found.submodule_search_locations or ()):
    raise ImportError(
        f"Collapse Lab needs its own package 'solver', which {_found.origin or 'a folder of that name'} "
        "hides: rename that, or work in another folder"
    )

import solver  # noqa: E402
from solver import *  # noqa: E402, F403

__all__ = [*solver.__all__, "Lab", "Plot"]  # noqa: F405


def __getattr__(name: str) -> Any:
    """Panel takes seconds to import, and the command does without it."""
    if name not in ("Lab", "Plot"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from collapse_lab.app import lab

    return getattr(lab, name)
