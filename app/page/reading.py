"""Where the page's links to the paper and to the manual lead."""

from pathlib import Path

PAPER = "https://arxiv.org/abs/2604.04613"
# `make docs` builds the manual here. Bokeh serves an app's static folder below the app's own address.
MANUAL = Path(__file__).parents[1] / "static" / "manual"


def manual_files() -> list[Path]:
    """Return the files of the built manual, of which there are none until it has been built."""
    return sorted(path for path in MANUAL.rglob("*") if path.is_file())


def has_manual() -> bool:
    """Return whether the manual has been built."""
    return (MANUAL / "index.html").is_file()
