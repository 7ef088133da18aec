"""Serve the page. Every option goes to `panel serve`."""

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
    sys.argv = ["panel", "serve", str(_APP), *forms, *options]
    panel()
    return 0
