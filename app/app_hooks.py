"""What the server does once, before its first visitor."""

import sys
from pathlib import Path
from typing import Any

# In a checkout that is not installed, nothing else makes `app` and `solver` importable.
if (root := str(Path(__file__).resolve().parent.parent)) not in sys.path:
    sys.path.insert(0, root)

from app.server.routes import keep_parameters_at_root

keep_parameters_at_root()


def on_server_loaded(server_context: Any) -> None:
    if root not in sys.path:  # Bokeh restores the path after reading this file
        sys.path.insert(0, root)
    from app.server.startup import prepare_server

    prepare_server("app.tabs.page")
