"""Writes the manual's reference tables from the settings' declarations, the flags and the docstrings.

A page holds such a table between the lines `<!-- table: NAME -->` and `<!-- end of table -->`. The tables are
kept in the Markdown, so that they can be read in a repository's browser too.
"""

import argparse
import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import Any

import collapse_lab
from collapse_lab.app.cli.problem_flags import add_problem_flags
from collapse_lab.app.lessons import load_lessons
from collapse_lab.solver.model import SETTINGS, Part, names_in

_PLACE = re.compile(r"^(<!-- table: ([\w ]+) -->\n).*?^(<!-- end of table -->)", re.MULTILINE | re.DOTALL)


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def _settings() -> str:
    settings = (SETTINGS[name] for part in Part for name in names_in(part))
    rows = ((f"`{each.name}`", f"`{each.default!r}`", each.allowed, each.help) for each in settings)
    return _markdown(("Setting", "Default", "Allowed", "Meaning"), rows)


def _public_names() -> str:
    summaries = {name: inspect.getdoc(getattr(collapse_lab, name)) or "" for name in collapse_lab.__all__}
    rows = ((f"`{name}`", summary.splitlines()[0]) for name, summary in sorted(summaries.items()))
    return _markdown(("Name", "What it is or does"), rows)


def _lessons() -> str:
    rows = ((f"`{name}`", str(len(each.steps)), each.title) for name, each in load_lessons()[0].items())
    return _markdown(("Name in a link", "Steps", "Title"), rows)


class _FlagCollector:
    """Stands in for a parser and its groups, since argparse has no public way to list a parser's flags."""

    def __init__(self) -> None:
        self.flags: dict[str, argparse.Action] = {}
        self._parser = argparse.ArgumentParser()

    def add_argument(self, name: str, **options: Any) -> None:
        self.flags[name] = self._parser.add_argument(name, **options)

    def add_argument_group(self, *heading: str) -> "_FlagCollector":
        return self

    add_mutually_exclusive_group = add_argument_group


def _flags_of(add_flags: Callable[[Any], None]) -> dict[str, argparse.Action]:
    add_flags(collector := _FlagCollector())
    return collector.flags


def _flag_row(flag: argparse.Action) -> tuple[str, str]:
    choices = [*map(str, flag.choices or ())]
    value = flag.metavar or "|".join(choices) or ("" if flag.nargs == 0 else flag.dest.upper())
    value = value if isinstance(value, str) else " ".join(value)
    usage = f"{', '.join(flag.option_strings)} {value}{' ...' if flag.nargs in ('*', '+') else ''}".strip()
    return f"`{usage}`", (flag.help or "") % {"default": flag.default, "choices": ", ".join(choices)}


def _flags(command: str) -> str:
    """Return the flags that a command has besides those of the problem, and say which of those it lacks."""
    of_problem = _flags_of(add_problem_flags)
    if command == "problem":
        return _markdown(("Flag", "Meaning"), map(_flag_row, of_problem.values()))
    module = import_module(f"collapse_lab.app.cli.{command}")
    flags = _flags_of(module.add_flags)
    lacking = [f"`{name}`" for name in of_problem if name not in flags]
    text = module.__doc__ or ""
    if "--preset" in flags:
        text += " It takes [the problem's flags](#the-problems-flags)"
        text += f" except {', '.join(lacking)}, and these:" if lacking else ", and these:"
    own = (flag for name, flag in flags.items() if name not in of_problem)
    return f"{text}\n\n{_markdown(('Flag', 'Meaning'), map(_flag_row, own))}"


def _table(name: str) -> str:
    if name.startswith("flags of "):
        return _flags(name.removeprefix("flags of "))
    return {"settings": _settings, "public names": _public_names, "lessons": _lessons}[name]()


def with_current_tables(text: str) -> str:
    """Return a page's text with its tables brought up to date."""
    return _PLACE.sub(lambda place: f"{place[1]}\n{_table(place[2])}\n{place[3]}", text)
