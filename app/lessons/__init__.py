"""Reads the lessons: the Markdown files here, and those in the host's own folder (docs/lessons.md)."""

import logging
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from .markdown import as_html

CLAIM = re.compile(r"\[([^\]]+)\]\(check:([^)\s]+)\)")  # a statement that the tests put to the solver
_SETTINGS, _PICTURE = (
    re.compile(rf"^{word}:[ \t]*`?\??(.*?)`?[ \t]*$", re.M | re.I) for word in ("Settings", "Picture")
)
_PLOT = re.compile(r"^Plot:[ \t]*`(\w+)`[ \t]*$", re.M)
_MAX_FILE_BYTES = 200_000


@dataclass(frozen=True)
class Step:
    """One step of a lesson: the settings that it makes, and its text in Markdown."""

    title: str
    settings: str  # a link's query
    text: str
    plot: str = ""  # the one that the step is about, by its name in a link's `show`
    folder: Path | None = None  # where its pictures are

    @cached_property
    def html(self) -> str:
        rendered = as_html(f"## {self.title}\n\n" + CLAIM.sub(r"\1", self.text), self.folder)
        return rendered.replace("{best Q/M}", "<output data-best></output>")


@dataclass(frozen=True)
class Lesson:
    """A guided tour, as one Markdown file describes it."""

    title: str
    steps: tuple[Step, ...]
    picture: str = ""  # a link's query, for the gallery


def parse_lesson(text: str, folder: Path | None = None) -> Lesson:
    """Read a lesson's Markdown, whose pictures are in `folder`. A ValueError says what it lacks."""
    opening, *sections = re.split(r"^## +", text, flags=re.M)
    title = re.search(r"^# +(.+)$", opening, re.M)
    if not title or not sections:
        raise ValueError("it needs a title after '# ' and at least one step after '## '")
    steps: list[Step] = []
    for section in sections:
        heading, _, body = section.partition("\n")
        if not (settings := _SETTINGS.search(body)):
            raise ValueError(f"the step {heading!r:.60} has no line that starts with 'Settings:'")
        introduction = "" if steps else _PICTURE.sub("", opening[title.end() :])
        plot, prose = _PLOT.search(body), _PLOT.sub("", _SETTINGS.sub("", body))
        steps.append(
            Step(heading.strip(), settings[1], introduction + prose, plot[1] if plot else "", folder)
        )
    picture = _PICTURE.search(opening)
    return Lesson(title[1].strip(), tuple(steps), picture[1] if picture else "")


def lesson_files(own_folder: str | None) -> tuple[tuple[Path | None, float], ...]:
    """Return each lesson's file with the time of its last change. None stands for a missing folder."""
    folders = [Path(__file__).parent, *([Path(own_folder)] if own_folder else [])]
    paths = [
        path for each in folders for path in (sorted(each.glob("[!.]*.md")) if each.is_dir() else [None])
    ]
    return tuple((path, path.stat().st_mtime if path and path.exists() else 0) for path in paths)


def load_lessons(own_folder: str | None = None) -> tuple[dict[str, Lesson], list[str]]:
    """Return the lessons by name, and what is wrong with the files that are not among them."""
    return _loaded(lesson_files(own_folder))


@lru_cache(maxsize=1)
def _loaded(files: tuple[tuple[Path | None, float], ...]) -> tuple[dict[str, Lesson], list[str]]:
    lessons, complaints = {}, []
    for path, _ in files:
        if path is None:
            complaints.append("The folder named in COLLAPSE_LAB_LESSONS does not exist.")
            continue
        try:
            if path.stat().st_size > _MAX_FILE_BYTES:
                raise ValueError(f"it is larger than {_MAX_FILE_BYTES // 1000} kB")
            lessons[re.sub(r"^\d+-(?=.)", "", path.stem)] = parse_lesson(_text_of(path), path.parent)
        except (ValueError, OSError) as error:
            complaints.append(f"The lesson {path.name} cannot be read: {getattr(error, 'strerror', error)}.")
    for complaint in complaints:
        logging.getLogger("collapse-lab").warning(complaint)
    return lessons, complaints


def _text_of(path: Path) -> str:
    utf_16 = path.read_bytes().startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        return path.read_text(encoding="utf-16" if utf_16 else "utf-8-sig")
    except UnicodeError:
        raise ValueError("it is not saved as UTF-8") from None
