"""Keeps a recording of a lab among a notebook's outputs, so that the saved notebook plays without Python.

Panel's own output stays as it was when the lab was first shown. The recording is a second, hidden one.
"""

import sys
import threading
import weakref
from collections.abc import Callable
from typing import Any

from .hosts import is_in_voila

_PAUSE_SECONDS = 1.0  # after the last change
_copies: "weakref.WeakSet[NotebookCopy]" = weakref.WeakSet()


def _shell() -> Any:
    """Return the shell of a Jupyter kernel whose outputs can be saved, or None."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    return shell if hasattr(shell, "kernel") and not is_in_voila() else None


def _after_cell(result: Any) -> None:
    # Under `nbconvert --execute` nobody can type, and nothing that comes after the last cell is heard.
    can_wait = not _shell().kernel.get_parent().get("content", {}).get("allow_stdin", True)
    for copy in [*_copies]:
        copy.after_cell(can_wait)


class NotebookCopy:
    """The hidden output that holds a lab's recording.

    `state` changes whenever `record` would give something else, and is None until the run is there.
    """

    def __init__(
        self, identity: str, is_shown: Callable[[], bool], state: Callable[[], Any], record: Callable[[], str]
    ) -> None:
        self._identity, self._is_shown, self._state, self._record = identity, is_shown, state, record
        self._output: Any = None
        self._noted: Any = None
        self._timer: threading.Timer | None = None
        self._lock = threading.Lock()
        if shell := _shell():
            _copies.add(self)
            shell.events.register("post_run_cell", _after_cell)  # only once, however often it is asked

    def _html(self, text: str) -> dict[str, str]:
        return {"text/html": f'<div hidden data-collapse-lab="{self._identity}">{text}</div>'}

    def after_cell(self, can_wait: bool) -> None:
        """Make the output once the lab is shown, and fill it at once if the kernel `can_wait`."""
        if not self._output and self._is_shown():
            self._output = sys.modules["IPython"].display.display(self._html(""), raw=True, display_id=True)
        if self._output and can_wait and (self._noted is None or self._noted != self._state()):
            self._write()
            self._noted = self._state()
        self.follow()

    def follow(self) -> None:
        """Write the recording again a moment after the state has last changed."""
        if self._output and (state := self._state()) not in (None, self._noted):
            if self._timer:
                self._timer.cancel()
            self._noted, self._timer = state, threading.Timer(_PAUSE_SECONDS, self._write_unless_busy)
            self._timer.daemon = True
            self._timer.start()

    def _write_unless_busy(self) -> None:
        if self._state() is None:
            self._noted = None
        else:
            self._write()

    def _write(self) -> None:
        with self._lock:  # so that the latest is the last
            self._output.update(self._html(self._record()), raw=True)
