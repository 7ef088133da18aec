"""The whole state as a URL, and back. Parameters are named as the command's flags."""

import base64
import zlib
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np

from solver import Problem, Table, preset
from solver.model import LIMITS, MAX_ROWS

from ..server.limits import allowed
from .parameters import OPENING, PROBLEM_PARSERS
from .parsers import text_of
from .view import DEFAULTS, MOST_PINS, VIEW_PARSERS, View

MAX_LENGTH = 4_000_000
_MOST_PARAMETERS = 100
_LONGEST_IN_QUERY = 1000  # anything longer goes behind the #, which no proxy has to accept
_OTHERS_PARAMETERS = ("bokeh-", "utm_", "fbclid", "gclid")

Pairs = list[tuple[str, str]]


@dataclass
class Link:
    problem: Problem
    view: dict[str, Any] = field(default_factory=dict)
    complaints: list[str] = field(default_factory=list)
    sets_problem: bool = False
    given: set[str] = field(default_factory=set)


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


def _problem_pairs(problem: Problem) -> Pairs:
    values = {name: getattr(problem, name) for name in PROBLEM_PARSERS}
    # Links name these only where they differ from what older links mean.
    values |= {"field": None if problem.field == "u_tilde" else problem.field, "open": problem.open or None}
    values["mirror"] = problem.mirror or None
    if problem.table:
        values["profile_file"] = _packed(problem.table.r, problem.table.u_tilde)
    if problem.edges:
        values["edges"] = _packed(problem.edges)
    return [(name.replace("_", "-"), text_of(value)) for name, value in values.items() if value is not None]


def write_link(problem: Problem, view: View) -> str:
    """Every setting of the problem, and those of the view that are not at their defaults."""
    changed = [name for name in VIEW_PARSERS if text_of(getattr(view, name)) != text_of(DEFAULTS[name])]
    pairs = _problem_pairs(problem) + [
        (name.replace("_", "-"), text_of(getattr(view, name))) for name in changed
    ]
    pins = [("pin", urlencode(_problem_pairs(pin))) for pin in view.pins]
    bulky = [pair for pair in pairs if pair[0] == "profile-file" or len(pair[1]) > _LONGEST_IN_QUERY]
    if any(pin.table or pin.edges for pin in view.pins):
        bulky += pins  # all of them, to keep their order
    pairs += pins
    query = "?" + urlencode([pair for pair in pairs if pair not in bulky])
    return f"{query}#{urlencode(bulky)}" if bulky else query


def _combined(base: str | None, changes: dict[str, Any], complaints: list[str]) -> Problem:
    """Values can be good alone and bad together; then the one that the error names is left out."""
    while True:
        try:
            return allowed(preset(base, **changes))
        except ValueError as error:
            complaints.append(str(error))
            named = str(error).split()[0].strip(":,")
            if named in ("formula", "table", "drawing") and changes.get("profile") == named:
                del changes["profile"]
                changes.pop(named, None)
            else:
                del changes[named if named in changes else list(changes)[-1]]


def _read_pairs(pairs: Pairs, *, is_pin: bool = False) -> Link:
    base, changes, link = None, dict[str, Any](), Link(preset())
    for key, text in pairs:
        name = key.replace("-", "_")
        try:
            if name in PROBLEM_PARSERS:
                changes[name] = PROBLEM_PARSERS[name](key, text)
            elif name == "preset":
                preset(text)
                base = text
            elif name == "profile_file":
                r, values = _unpacked(key, text, 2)
                changes["table"] = Table(r, values)
            elif name == "edges":
                changes["edges"] = _unpacked(key, text, 1)[0]
            elif name in VIEW_PARSERS and not is_pin:
                link.view[name] = VIEW_PARSERS[name](key, text)
            elif name == "pin" and not is_pin:
                link.view["pins"] = _with_pin(link.view.get("pins", ()), text)
            elif not key.startswith(_OTHERS_PARAMETERS):
                raise ValueError(f"{key!r:.40} is not a setting")
        except ValueError as error:
            link.complaints.append(str(error))
    link.sets_problem = bool(base or changes)
    # The page's own links spell out every setting, so only a changed one says that it was chosen.
    link.given = {name for name in changes if name in LIMITS and changes[name] != getattr(link.problem, name)}
    link.given &= {"tolerance"} if "profile" in changes else link.given
    link.problem = _combined(base, changes, link.complaints)
    return link


def _with_pin(pins: tuple[Problem, ...], text: str) -> tuple[Problem, ...]:
    if len(pins) == MOST_PINS:
        raise ValueError(f"pin can be given {MOST_PINS} times at most")
    pin = _read_pairs(_pairs(text), is_pin=True)
    if pin.complaints:
        raise ValueError(f"pin: {pin.complaints[0]}")
    return pins if pin.problem in pins else (*pins, pin.problem)


def _pairs(text: str) -> Pairs:
    return parse_qsl(text, keep_blank_values=True)[:_MOST_PARAMETERS]


def read_link(text: str) -> Link:
    """The state that a URL's query and fragment describe. A bad parameter is named and left out.

    With no parameter at all it is the opening run. With any, the problem starts from Example 1.
    """
    if len(text) > MAX_LENGTH:
        return Link(preset(), complaints=[f"the link is longer than the limit of {MAX_LENGTH:,} characters"])
    query, _, fragment = text.removeprefix("?").partition("#")
    pairs = _pairs(query) + (_pairs(fragment) if "=" in fragment else [])
    return (
        Link(preset(OPENING))
        if all(key.startswith(_OTHERS_PARAMETERS) for key, _ in pairs)
        else _read_pairs(pairs)
    )
