"""The `collapse-lab` command: one module a verb, and how their errors reach the user."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from collapse_lab import __version__
from collapse_lab.solver.model import Refusal

from ..server.blas import use_one_blas_thread
from . import (
    compare,
    converge,
    echoes,
    export,
    figures,
    fill,
    inside,
    moment,
    run,
    serve,
    signal,
    site,
    sky,
    sweep,
    threshold,
)
from .warnings import CommandTerms, worded

_VERBS = (
    run,
    converge,
    threshold,
    echoes,
    signal,
    inside,
    sky,
    moment,
    compare,
    sweep,
    export,
    figures,
    fill,
    site,
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"collapse-lab: error: {' '.join(message.splitlines())}\n")


def _with_values_marked(arguments: Sequence[str]) -> list[str]:
    """Rewrite values such as -1e-3 and -A*exp(-r), which argparse would take for flags."""
    marked: list[str] = []
    for argument in arguments:
        if re.fullmatch(r"-[\d.][\d.eE+/-]*", argument):
            marked.append(f" {argument}")  # a number may be one of several values, and minds no space
        elif re.match(r"-(?!-|h$).", argument) and marked and re.fullmatch(r"--[\w-]+", marked[-1]):
            marked[-1] += f"={argument}"
        else:
            marked.append(argument)
    return marked


def _parser() -> _Parser:
    parser = _Parser(prog="collapse-lab", description="Watch a scalar field collapse to a black hole.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(title="commands")
    subparsers.add_parser("serve", help=serve.__doc__)
    for verb in _VERBS:
        own = subparsers.add_parser(
            verb.__name__.rpartition(".")[2], help=verb.__doc__, description=verb.__doc__
        )
        own.set_defaults(command=verb.main)
        verb.add_flags(own)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or with those of the process, and return its exit code."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] == "serve":
        return serve.main(arguments[1:])
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal knows γ
    parser = _parser()
    flags = parser.parse_args(_with_values_marked(arguments))
    if "command" not in flags:
        parser.print_help()
        return 0
    use_one_blas_thread()
    os.environ["MPLBACKEND"] = "agg"  # figures go to files, so Matplotlib must not start a window toolkit
    try:
        return flags.command(flags)
    except KeyboardInterrupt:
        print("collapse-lab: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # Or the exit would flush into the closed pipe again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except Refusal as refusal:
        parser.error(*worded(flags, refusal.warning))
    except ValueError as error:
        parser.error(CommandTerms(flags).sentence(str(error)))
