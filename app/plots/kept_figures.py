"""Rendered figures, kept on disk between starts. Rendering them takes longer than all imports together."""

import hashlib
import json
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from collapse_lab.solver.files import write_atomically

from .figure import Figure
from .for_browser import for_browser

_HERE = Path(__file__).parent
_FOLDERS = (_HERE / "__pycache__", Path("~/.cache/collapse-lab"))


def _fingerprint(figures: Sequence[Figure]) -> str:
    sources = [path.read_text(encoding="utf-8") for path in sorted(_HERE.glob("*.py"))]
    described = repr([figures, sources, version("bokeh"), version("holoviews")])
    return hashlib.sha256(described.encode()).hexdigest()


def rendered(figures: Sequence[Figure]) -> list[dict[str, Any]]:
    """Return the figures as the browser takes them, from the disk if they have not changed."""
    fingerprint = _fingerprint(figures)
    for folder in _FOLDERS:
        with suppress(OSError, RuntimeError, ValueError):  # no file, no home, or a damaged file
            known, _, text = (folder.expanduser() / "figures").read_text(encoding="utf-8").partition("\n")
            if known == fingerprint:
                return list(json.loads(text))

    is_pristine = "holoviews" not in sys.modules  # or a user's own defaults could have got in
    text = json.dumps([for_browser(figure) for figure in figures], separators=(",", ":"))
    # Another process numbers its own models from the same start.
    text = re.sub(r'"(id|root_id)":"', r'"\1":"lab-', text)
    for folder in _FOLDERS if is_pristine else ():
        with suppress(OSError, RuntimeError):
            folder.expanduser().mkdir(parents=True, exist_ok=True)
            write_atomically(folder.expanduser() / "figures", f"{fingerprint}\n{text}".encode())
            break
    return list(json.loads(text))
