"""What the server does once, before its first visitor."""

import sys
from pathlib import Path
from typing import Any

_ROOT = str(Path(__file__).resolve().parent.parent)


def on_server_loaded(server_context: Any) -> None:
    if _ROOT not in sys.path:
        sys.path.insert(0, _ROOT)
    from app.startup import prepare_server

    prepare_server()
