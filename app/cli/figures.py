"""Redraw the figures of the paper's section 5, with their numbers as CSV."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from collapse_lab.solver.files import write_atomically

from . import output


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if it does not exist")
    parser.add_argument("--format", choices=("pdf", "svg"), default="pdf", help="default: %(default)s")


def main(flags: Namespace) -> int:
    from ..exports.paper import paper_files  # which brings Bokeh, slow to import

    flags.folder.mkdir(parents=True, exist_ok=True)
    with output.progress(iterable=paper_files(flags.format), unit=" files") as bar:
        files = dict(iter(bar))
    for name, content in files.items():
        write_atomically(flags.folder / name, content)
        print(flags.folder / name)
    return 0
