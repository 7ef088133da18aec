"""Which program is showing the lab, where that changes what it must do."""

import os


def is_in_voila() -> bool:
    """Return whether Voilà started this kernel. One that it has preheated knows of no server yet."""
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila") or "VOILA_PREHEAT" in os.environ
