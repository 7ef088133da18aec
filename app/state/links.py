"""The whole state as a URL, and back. Parameters are named as the command's flags."""

import base64
import zlib
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np

from collapse_lab.solver import Problem, Table, preset
from collapse_lab.solver.model import (
    LIMITS,
    MAX_ROWS,
    SETTINGS,
    Change,
    Importance,
    LabWarning,
    Part,
    changed_preset,
    names_in,
)

from ..lessons import load_lessons
from ..server.limits import LESSON_FOLDER, allowed
from .parameters import OPENING, PROBLEM_PARSERS
from .parsers import text_of
from .terms import PAGE_TERMS
from .view import DEFAULTS, MOST_PINS, VIEW_PARSERS, consistent

MAX_LENGTH = 4_000_000
_MOST_PARAMETERS = 100
_LONGEST_IN_QUERY = 1000  # anything longer goes behind the #, which no proxy has to accept
_OTHERS_PARAMETERS = ("bokeh-", "utm_", "fbclid", "gclid")

Pairs = list[tuple[str, str]]


@dataclass
class Link:
    """What an address says: a problem, a view, and what was wrong with the rest."""

    problem: Problem
    view: dict[str, Any] = field(default_factory=dict)
    complaints: list[str] = field(default_factory=list)
    sets_problem: bool = False
    given: set[str] = field(default_factory=set)
    cautions: list[LabWarning] = field(
        default_factory=list
    )  # on what its settings have changed in the preset


@dataclass
class Opening:
    """What a lab was given in Python."""

    problem: Problem | None = None
    view: dict[str, Any] = field(default_factory=dict)


@lru_cache(maxsize=8)
def _packed(*columns: tuple[float, ...]) -> str:
    return base64.urlsafe_b64encode(zlib.compress(np.array(columns, "<f8").tobytes())).decode().rstrip("=")


def _unpacked(name: str, text: str, columns: int) -> list[tuple[float, ...]]:
    try:
        inflater = zlib.decompressobj()
        content = inflater.decompress(base64.urlsafe_b64decode(text + "=="), 16 * MAX_ROWS + 1)
        if inflater.eof:
            return [tuple(column) for column in np.frombuffer(content, "<f8").reshape(columns, -1).tolist()]
    except (ValueError, zlib.error):
        pass
    raise ValueError(f"{name} is cut short, or was not written by this page")


def _with_imaginary_parts(table: Table, name: str, text: str) -> Table:
    r, *real = table.columns
    imaginary = np.array(_unpacked(name, text, len(real)))
    if imaginary.shape != np.shape(real):
        raise ValueError(f"{name} does not belong to this table")
    return Table.of([r, *np.array(real) + 1j * imaginary])


def _problem_pairs(problem: Problem) -> Pairs:
    """Return a problem's settings as a link's parameters."""
    values = {name: getattr(problem, name) for name in PROBLEM_PARSERS}
    # A setting that came after the first release is named only where it differs from what older links mean.
    values |= {
        name: None
        for name, value in values.items()
        if SETTINGS[name].since > 1 and value == SETTINGS[name].default
    }
    values["slice"] = problem.slice if problem.table and problem.table.momentum else values["slice"]
    if problem.profile == "star":  # whose link starts from the preset
        values |= {"perturbation": problem.perturbation, "open": problem.open}
    if problem.potential:  # which may bring values of its own
        values |= {name: getattr(problem, name) for name in names_in(Part.MATTER)}
    if problem.table:
        r, field, *momentum = np.array(problem.table.columns)
        values["profile_file"] = _packed(tuple(r.real), tuple(field.real))
        values["profile_momentum"] = _packed(tuple(momentum[0].real)) if momentum else None
        if problem.table.is_complex:
            values["profile_imaginary"] = _packed(*(tuple(column.imag) for column in (field, *momentum)))
    if problem.edges:
        values["edges"] = _packed(problem.edges)
    return [(name.replace("_", "-"), text_of(value)) for name, value in values.items() if value is not None]


def problem_link(problem: Problem, pins: tuple[Problem, ...] = ()) -> tuple[str, str]:
    """Return the query and the fragment for a problem and its pins. The browser adds the view."""
    pairs, pinned = _problem_pairs(problem), [("pin", urlencode(_problem_pairs(pin))) for pin in pins]
    bulky = [pair for pair in pairs if pair[0].startswith("profile-") or len(pair[1]) > _LONGEST_IN_QUERY]
    if any(pin.table or pin.edges for pin in pins):
        bulky += pinned  # all of them, to keep their order
    return urlencode([pair for pair in pairs + pinned if pair not in bulky]), urlencode(bulky)


def _combined(base: Problem | None, changes: dict[str, Any], complaints: list[str]) -> Change:
    """Apply all the changes. If two do not go together, leave out the one that the error names."""
    while True:
        try:
            change = base.changed(changes) if base else changed_preset(None, changes)
            allowed(change.problem)
            return change
        except ValueError as error:
            complaints.append(PAGE_TERMS.sentence(error.args[0]).rstrip("."))
            named = error.args[0].split()[0].strip(":,")
            if named in ("formula", "table", "drawing") and changes.get("profile") == named:
                del changes["profile"]
                changes.pop(named, None)
            else:
                del changes[named if named in changes else list(changes)[-1]]


def _read_pairs(pairs: Pairs, base: Problem | None = None, *, is_pin: bool = False) -> Link:
    """Return the link that these parameters make, with a complaint for each bad one."""
    changes, link = dict[str, Any](), Link(preset())
    for key, text in pairs:
        name = key.replace("-", "_")
        try:
            if name in PROBLEM_PARSERS:
                changes[name] = PROBLEM_PARSERS[name](key, text)
            elif name == "preset":
                base, link.sets_problem = preset(text), True
            elif name == "profile_file":
                r, values = _unpacked(key, text, 2)
                changes["table"] = Table(r, values)
            elif name == "profile_momentum" and "table" in changes:
                changes["table"] = replace(changes["table"], momentum=_unpacked(key, text, 1)[0])
            elif name == "profile_imaginary" and "table" in changes:
                changes["table"] = _with_imaginary_parts(changes["table"], key, text)
            elif name == "edges":
                changes["edges"] = _unpacked(key, text, 1)[0]
            elif name in VIEW_PARSERS and not is_pin:
                link.view[name] = VIEW_PARSERS[name](key, text)
            elif name == "pin" and not is_pin:
                link.view["pins"] = _with_pin(link.view.get("pins", ()), text)
            else:
                raise ValueError(f"{key!r:.40} is not a setting")
        except ValueError as error:
            link.complaints.append(str(error))
    link.sets_problem |= bool(changes)
    # The page's own links spell out every setting, so only a changed one says that it was chosen.
    link.given = {name for name in changes if name in LIMITS and changes[name] != getattr(link.problem, name)}
    link.given &= {"tolerance"} if "profile" in changes else link.given
    change = _combined(base, changes, link.complaints)
    link.problem, link.cautions = change.problem, change.cautions(Importance.LOSS)
    return link


def _with_pin(pins: tuple[Problem, ...], text: str) -> tuple[Problem, ...]:
    if len(pins) == MOST_PINS:
        raise ValueError(f"pin can be given {MOST_PINS} times at most")
    pin = _read_pairs(_pairs(text), is_pin=True)
    if pin.complaints:
        raise ValueError(f"pin: {pin.complaints[0]}")
    return pins if pin.problem in pins else (*pins, pin.problem)


def _pairs(text: str) -> Pairs:
    return parse_qsl(text, keep_blank_values=True)[: _MOST_PARAMETERS + 1]


def read_link(text: str, opening: Opening | None = None) -> Link:
    """Return the state that an address describes. A bad parameter is named and left out.

    The state starts from `opening`, unless the address names a profile, as the page's own links do. Without
    an opening problem, it starts from the opening run if there is no parameter at all, and otherwise from
    Example 1.
    """
    if len(text) > MAX_LENGTH:
        return Link(preset(), complaints=[f"the link is longer than the limit of {MAX_LENGTH:,} characters"])
    query, _, fragment = text.removeprefix("?").partition("#")
    pairs = _pairs(query) + (_pairs(fragment) if "=" in fragment else [])
    pairs = [pair for pair in pairs if not pair[0].startswith(_OTHERS_PARAMETERS)]
    opening = opening if opening and "profile" not in dict(pairs) else Opening()
    link = _read_pairs(pairs[:_MOST_PARAMETERS], opening.problem or (None if pairs else preset(OPENING)))
    link.complaints += [f"all after the first {_MOST_PARAMETERS} parameters"] * (
        len(pairs) > _MOST_PARAMETERS
    )
    if consistent(link.view) | link.view != consistent(link.view):
        link.complaints.append("digits, since scaling takes them all")
    link.sets_problem |= opening.problem is not None and "lesson" not in link.view
    link.view = opening.view | link.view
    return link


def step_link(lesson: str, number: int) -> Link:
    """Return the state of a lesson's step, which starts from the defaults whatever came before it."""
    lessons, _ = load_lessons(LESSON_FOLDER)
    if lesson not in lessons or not 0 < number <= len(lessons[lesson].steps):
        raise ValueError(
            f"lesson {lesson!r:.40} with step {number} does not exist (there are {', '.join(lessons)})"
        )
    link = read_link(lessons[lesson].steps[number - 1].settings or "preset=example1")
    usual = {name: value for name, value in DEFAULTS.items() if name not in ("dark", "present", "show")}
    link.view = usual | consistent(link.view) | {"lesson": lesson, "step": number}
    return link


def with_lesson(link: Link) -> Link:
    """Give a link that names a lesson, but no problem, the settings of its step."""
    try:
        step = step_link(link.view["lesson"], link.view.get("step", 1)) if link.view.get("lesson") else link
    except ValueError as error:
        return replace(
            link, view=link.view | {"lesson": "", "step": 1}, complaints=[*link.complaints, str(error)]
        )
    if link.sets_problem or step is link:
        return link
    return replace(step, view=step.view | consistent(link.view), complaints=link.complaints + step.complaints)
