"""Writes a site into a folder, which may hold other people's files too."""

import re
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from collapse_lab.solver.files import write_atomically

from ...answers.filling import Answered, on_every_core
from ...answers.question import digest
from ...answers.store import code_version
from ...page import reading
from .contents import Contents, answer_file
from .document import BOKEH, MANUAL_FOLDER, MARK, bokeh_code, document

_LIST = ".collapse-lab-files"  # all that was written beside the page, and so may be deleted
_OWN_NAME = re.compile(
    rf"answers-[0-9a-f]{{16}}/([0-9a-f]{{16}}\.bin|{re.escape(BOKEH)})|{MANUAL_FOLDER}(/\w[\w.-]*)+"
)


def check_folder(root: Path) -> None:
    """Refuse a folder in which a site would replace someone else's page."""
    if root.exists() and not root.is_dir():
        raise ValueError(f"cannot write a site into {root}: it is a file")
    if (page := root / "index.html").exists() and MARK not in page.read_bytes():
        raise ValueError(f"{page} was not written by collapse-lab: move it, or name another folder")


class SiteFolder:
    """The files of one site.

    An answer's file is whole or absent, and its name changes with its content. That is why a build can
    resume.
    """

    def __init__(self, root: Path, contents: Contents) -> None:
        self._root, self._contents, self._list = root, contents, root / _LIST
        self._folder = f"answers-{digest(code_version(), *map(version, ('bokeh', 'holoviews')))}"
        self._names = {question: f"{self._folder}/{question.key}.bin" for question in contents.questions()}
        self._manual = {
            f"{MANUAL_FOLDER}/{path.relative_to(reading.MANUAL).as_posix()}": path
            for path in reading.manual_files()
        }
        self._needed = {*self._names.values(), f"{self._folder}/{BOKEH}", *self._manual}
        self.count = len(self._names)
        self.missing = [question for question, name in self._names.items() if not (root / name).is_file()]

    def _listed(self) -> set[str]:
        names = self._list.read_text("utf-8", "replace").split() if self._list.exists() else []
        return {*filter(_OWN_NAME.fullmatch, names)}

    def _write_list(self, names: set[str]) -> None:
        write_atomically(self._list, "".join(f"{name}\n" for name in sorted(names)).encode())

    def build(self) -> Iterator[Answered]:
        """Write the site, and yield each new answer. An earlier site works until the new one is whole."""
        (self._root / self._folder).mkdir(parents=True, exist_ok=True)
        self._write_list(earlier := self._listed() | self._needed)
        for answered in on_every_core(self.missing):
            file = answer_file(answered.packets, answered.failure)
            write_atomically(self._root / self._names[answered.question], file)
            yield answered
        write_atomically(self._root / self._folder / BOKEH, bokeh_code().encode())
        for name, source in self._manual.items():
            (self._root / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self._root / name, source.read_bytes())
        write_atomically(self._root / "index.html", document(self._contents, self._folder))
        for name in earlier - self._needed:
            (self._root / name).unlink(missing_ok=True)
            with suppress(OSError):  # unless it is empty now
                (self._root / name).parent.rmdir()
        self._write_list(self._needed)

    @property
    def nbytes(self) -> int:
        return sum((self._root / name).stat().st_size for name in (*self._needed, "index.html"))
