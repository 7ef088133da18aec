"""Lets `import solver` give this package, whose own name is `collapse_lab.solver`.

Python would load the same files a second time under the second name, and a `solver.Problem` would then be
no `collapse_lab.Problem`. So both names are made to lead to the same modules.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_OLD_NAME, _PARENT = "solver", "collapse_lab"


class _OldNameImporter(MetaPathFinder, Loader):
    """Answers an import of `solver.x` with the module `collapse_lab.solver.x`."""

    def __init__(self, package: ModuleType) -> None:
        self._package = package

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        is_ours = name.startswith(f"{_OLD_NAME}.") and sys.modules.get(_OLD_NAME) is self._package
        return ModuleSpec(name, self) if is_ours and find_spec(f"{_PARENT}.{name}") else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever `sys.modules` holds once the module has run.
        sys.modules[module.__name__] = import_module(f"{_PARENT}.{module.__name__}")


def answer_to_old_name() -> None:
    """Make `solver` and all its modules other names for those of `collapse_lab.solver`."""
    package = sys.modules[_OLD_NAME] = import_module(f"{_PARENT}.{_OLD_NAME}")
    sys.meta_path.insert(0, _OldNameImporter(package))
