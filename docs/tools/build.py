"""Builds the manual into the lab's static files, where the page and a site find it.

Any warning of Sphinx's, such as that for a broken link, makes the build fail and leaves the old manual.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from sphinx.cmd.build import main as sphinx

DOCS = Path(__file__).parents[1]


def build(target: Path) -> int:
    """Replace the folder `target` by the built manual, and return an exit code."""
    with TemporaryDirectory() as scratch:
        html, parsed = Path(scratch, "html"), Path(scratch, "parsed")
        if failure := sphinx([str(DOCS), str(html), "-d", str(parsed), "--fail-on-warning", "--quiet"]):
            return failure
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(html, target, ignore=shutil.ignore_patterns(".*", "*.map"))
    print(f"The manual is in {target / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(build(DOCS.parent / "app" / "static" / "manual"))
