"""Programs that a test needs and the machine may lack."""

import os
import sys

import pytest


def needs(path: object, name: str) -> str:
    """The path, if there is one. Otherwise the test is skipped, or with CI set it fails."""
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"this test needs {name}")
    return str(path)


def only_on(*systems: str, because: str) -> pytest.MarkDecorator:
    """Return a mark that skips a test on every other system. They are named as in `sys.platform`."""
    return pytest.mark.skipif(sys.platform not in systems, reason=because)
