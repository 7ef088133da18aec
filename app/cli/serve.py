"""Serve the page. Every option goes to `panel serve`."""

import signal
import sys
from collections.abc import Sequence
from pathlib import Path

_APP = Path(__file__).parent.parent


def main(options: Sequence[str]) -> int:
    from panel.command import main as panel  # slow to import, and no other command needs it

    # Panel's own forms fetch a logo from its CDN. The host's options come later, and so win.
    forms = [
        f"--{flag}-template={_APP / 'templates' / name}.html"
        for flag, name in (("basic-login", "login"), ("logout", "logout"))
    ]
    # A container's first process ignores SIGTERM unless it has a handler, and with --num-procs it has none.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    sys.argv = ["panel", "serve", str(_APP), *forms, *options]
    panel()
    return 0
