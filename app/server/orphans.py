"""Ends a server's process when its parent has gone. With --num-procs, SIGTERM is not passed on."""

import os
import signal
import threading
import time

_IMPORTED_BY = os.getpid()  # app_hooks.py imports this module before the server forks


def _wait_for_end_of(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.25)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(3)
    os._exit(1)  # Bokeh prints before it stops, which fails if the output has gone with the parent


def end_with_parent() -> None:
    """Start the thread that watches the parent of this process."""
    # The parent may have gone already, so its id is best taken from before it forked.
    parent = _IMPORTED_BY if os.getpid() != _IMPORTED_BY else os.getppid()
    threading.Thread(target=_wait_for_end_of, args=(parent,), name="orphan", daemon=True).start()
