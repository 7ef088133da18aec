"""What the server does once, before its first visitor."""

import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any


def _stand_in_for_installing() -> None:
    """Load the package from this clone, so that `panel serve app` also works where it is not installed."""
    app = Path(__file__).resolve().parent
    # The folders app/ and solver/ are found in the clone's root, as parts of the package.
    spec = spec_from_file_location(
        "collapse_lab", app / "public" / "__init__.py", submodule_search_locations=[str(app.parent)]
    )
    assert spec and spec.loader
    sys.modules["collapse_lab"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["collapse_lab"])


if not find_spec("collapse_lab"):
    _stand_in_for_installing()
try:  # before --num-procs forks, since it would start each process that fails again
    import_module("collapse_lab.app.server.limits")
except ValueError as error:
    sys.exit(f"collapse-lab: error: {error}")
import_module("collapse_lab.app.server.orphans")  # which has to see the process that forks
import_module("collapse_lab.app.server.routes").mend_routes()


def on_server_loaded(server_context: Any) -> None:
    """Prepare the lab for its first visitor. Bokeh calls this once in each of the server's processes."""
    import_module("collapse_lab.app.server.startup").prepare_server("collapse_lab.app.lab")
