"""Pays for imports and compilation when the server starts, so that no visitor has to."""

import gc
import importlib
import sys
import threading

from bokeh.settings import settings

from solver.compilation import warm_up


def prepare_server() -> None:
    try:
        importlib.import_module("app.visit")
    except ValueError as error:  # a bad limit: a server that ran on would fail every visitor
        sys.exit(f"collapse-lab: error: {error}")
    settings.perform_document_validation = False  # a tenth of each visit's cost, for a page that never varies
    # The event loop gives up the GIL at every write, and should not wait 5 ms for a worker to hand it back.
    sys.setswitchinterval(2e-4)
    # Bokeh collects garbage after every visit; this spares it the libraries' half a million objects.
    gc.freeze()
    threading.Thread(target=warm_up, name="warm-up", daemon=True).start()
