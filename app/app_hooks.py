"""What the server does once, before its first visitor."""

import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any


def _stand_in_for_installing() -> None:
    """So that `panel serve app` also works in a checkout that is not installed."""
    app = Path(__file__).resolve().parent
    for name, folder in (
        ("solver", app.parent / "solver"),
        ("collapse_lab", app / "public"),
        ("collapse_lab.app", app),
    ):
        spec = spec_from_file_location(name, folder / "__init__.py")
        assert spec and spec.loader
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])


if not find_spec("collapse_lab"):
    _stand_in_for_installing()
try:  # before --num-procs forks, since it would start each process that fails again
    import_module("collapse_lab.app.server.limits")
except ValueError as error:
    sys.exit(f"collapse-lab: error: {error}")
import_module("collapse_lab.app.server.routes").mend_routes()


def on_server_loaded(server_context: Any) -> None:
    import_module("collapse_lab.app.server.startup").prepare_server("collapse_lab.app.lab")
