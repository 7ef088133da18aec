"""Results go to stdout; progress and warnings go to stderr."""

import json
import sys
import threading
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from tqdm import tqdm

from collapse_lab.solver.common import table_of
from collapse_lab.solver.files import is_stream, write_atomically
from collapse_lab.solver.runs import warm_up

from .physical_units import in_physical_units
from .problem_flags import given

Item = TypeVar("Item")
_WRITTEN = ("csv", "save", "history", "file", "plot")


def add_output_flags(parser: ArgumentParser, table: str) -> None:
    """Add --json, and also --csv if the command has a table, which `table` describes."""
    parser.add_argument("--json", action="store_true", help="Print the result as one JSON object.")
    if table:
        parser.add_argument("--csv", type=Path, metavar="FILE", help=f"Write {table} to this CSV file.")


def check_outputs(flags: Namespace) -> None:
    """Refuse a path that cannot be written before the work starts, so that no result is lost to a typo."""
    for path in given(flags, *_WRITTEN).values():
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(
                f"cannot write {path}: {'it is a folder' if path.is_dir() else 'no such folder'}"
            )
    files = [
        path.resolve() for path in given(flags, *_WRITTEN, "profile_file").values() if not is_stream(path)
    ]
    if len(set(files)) < len(files):
        raise ValueError("the same file is named twice, and one use would overwrite the other")


def _bar(**options: Any) -> tqdm:
    return tqdm(delay=1, leave=False, mininterval=0.2 if sys.stderr.isatty() else 2, **options)


@contextmanager
def working(activity: str) -> Iterator[None]:
    """Show what is being done, and for how long, for work whose end cannot be foreseen."""
    has_ended = threading.Event()
    with _bar(desc=activity, bar_format="{desc}… {elapsed}", miniters=0) as bar:

        def tick() -> None:
            while not has_ended.wait(0.2):
                bar.update()

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            has_ended.set()
            ticker.join()


def progress(**options: Any) -> tqdm:
    """Return a progress bar, once the solver has been compiled. The options are tqdm's."""
    warm_up()
    return _bar(**options)


def last_of(study: Iterable[Item], unit: str) -> Item:
    """Run a study to its end with a progress bar that counts in `unit`, and return its last result."""
    with progress(iterable=study, unit=f" {unit}") as bar:
        return deque(bar, maxlen=1)[0]


def warn(*sentences: str | None) -> None:
    """Print each sentence to standard error, on a line of its own."""
    for sentence in filter(None, sentences):
        print(f"collapse-lab: {sentence}", file=sys.stderr)


def attributes(result: object, names: str) -> dict[str, Any]:
    """Return some of a result's attributes as a dict. Spaces separate their names."""
    return {name: getattr(result, name) for name in names.split()}


def report(flags: Namespace, result: dict[str, Any], text: object, warnings: list[str]) -> None:
    """Print the result as JSON or the text, in any physical units that the flags hold, and the warnings."""
    if units := getattr(flags, "units", None):
        result = result | {"physical": (physical := in_physical_units(result, units))}
        text = "\n".join(
            [str(text), "", table_of([(name, f"{value:.6g}") for name, value in physical.items()])]
        )
    print(json.dumps(result | {"warnings": warnings}, allow_nan=False) if flags.json else text)
    warn(*warnings)


def _free_name_beside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(name for name in names if not name.exists())


def _write_or_rescue(path: Path, content: bytes) -> None:
    """Write a file. If it cannot be replaced, keep the content beside it, and say so in the error."""
    try:
        write_atomically(path, content)
    except PermissionError as error:
        if not path.is_file():
            raise
        write_atomically(spare := _free_name_beside(path), content)
        reason = f"{error.strerror}. It may be open in another program, so the result is in {spare}."
        raise PermissionError(error.errno, reason, str(path)) from None


def write(*files: tuple[Path | None, Callable[[], str | bytes]]) -> None:
    """Write each file that has a path, with what its function returns. One that fails stops no other."""
    errors: list[OSError] = []
    for path, make in files:
        try:
            if path:
                content = make()
                _write_or_rescue(path, content.encode() if isinstance(content, str) else content)
        except OSError as error:
            errors.append(error)
    if errors:
        warn(*(f"error: {error.filename}: {error.strerror}" for error in errors[:-1]))
        raise errors[-1]


def conclude(
    flags: Namespace, result: Any, keys: str | dict[str, Any], warnings: list[str], **more: Any
) -> int:
    """Report a study, and give its exit code."""
    report(flags, (attributes(result, keys) if isinstance(keys, str) else keys) | more, result, warnings)
    warn(result.failure)
    return 1 if result.failure else 0
