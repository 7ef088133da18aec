"""Redraw the figures of the paper's section 5, with their numbers as CSV."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from . import output


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="The folder to fill. It is made if need be.")
    meaning = "The format of the figures. The default is %(default)s."
    parser.add_argument("--format", choices=("pdf", "svg"), default="pdf", help=meaning)


def main(flags: Namespace) -> int:
    from ..exports.paper import paper_files  # which brings Bokeh, slow to import

    flags.folder.mkdir(parents=True, exist_ok=True)
    with output.progress(iterable=paper_files(flags.format), unit=" files") as bar:
        files = dict(iter(bar))
    output.write(*((flags.folder / name, partial(bytes, content)) for name, content in files.items()))
    print(*(flags.folder / name for name in files), sep="\n")
    return 0
