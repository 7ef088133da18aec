"""Which columns of a table hold the radius, the field and any momentum."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..refusals import Refusal
from ..warnings import Concern, Remedy

# In order of preference. Many codes call the field phi and its slope Phi, so there the case counts.
_RADII = ({"r", "radius", "rareal", "arealradius"}, {"x"})
_FIELDS = (
    {"ũ", "ũ0", "ũ₀", "utilde", "utilde0", "tildeu", "u~"},
    {"phi", "φ", "ϕ"},
    {"u", "u0", "field"},
    {"Phi", "PHI", "Φ"},
)
_MOMENTA = (
    {"pi", "π", "momentum", "piphi", "sfpi", "pi0", "π0", "pitilde", "tildepi", "pi/a"},
    {"p", "pp", "kphi", "phidot", "dotphi", "phit", "dtphi", "dphidt", "dphi/dt", "udot", "dudt", "du/dt"},
    {"v", "velocity"},
)
_TIMES = ({"t", "time"}, {"it", "iter", "iteration", "cycle"})
_CLOCKS = ({"tau", "τ", "propertime", "tauc", "tau0"}, {"t", "time"})
_AT_CENTRE = re.compile(r"(?<=.)(center|centre|central|origin|c|0)$", re.I)
# As in u_tilde_real, phi.im, Re(phi), real_u and phiRe.
_PART = re.compile(r"(?P<rest>.+?)[\s_.-]*[(\[]?(?P<part>real|imag|re|im)[)\]]?", re.I)
_PART_FIRST = re.compile(r"(?P<part>real|imag|re|im)[\s_.-]*[(\[]?(?P<rest>.*?)[)\]]?", re.I)
_MOST_NAMED = 12


class Choice(NamedTuple):
    """The places of the chosen columns, with a note on how they were chosen."""

    radius: int
    field: int
    note: str | None = None
    doubts: tuple[str, ...] = ()
    momentum: int | None = None
    imaginary: tuple[int | None, int | None] = (
        None,
        None,
    )  # the parts that go with the field and the momentum

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(column for column in (self.radius, self.field, self.momentum) if column is not None)


def _plain(name: str) -> str:
    return re.sub(r"[(\[].*|[\s_\\-]|^\d+[:=]", "", name)


def _matching(names: Sequence[str], groups: Sequence[set[str]]) -> list[list[int]]:
    def key(name: str) -> str:
        return _plain(name) if _plain(name) in _FIELDS[-1] else _plain(name).lower()

    return [found for known in groups if (found := [n for n, name in enumerate(names) if key(name) in known])]


def _complex_pairs(names: Sequence[str]) -> dict[int, tuple[int, str]]:
    """Return the columns of real parts, each with that of its imaginary part and their common name."""
    pairs: dict[int, tuple[int, str]] = {}
    for pattern in (_PART, _PART_FIRST):
        found = [(n, match) for n, name in enumerate(names) if (match := pattern.fullmatch(name))]
        places = {(match["rest"], match["part"].lower()[0]): n for n, match in found}
        pairs |= {
            n: (places[rest, "i"], rest or "field")
            for (rest, part), n in places.items()
            if part == "r" and (rest, "i") in places
        }
    return pairs


def _as_whole_numbers(names: Sequence[str], pairs: dict[int, tuple[int, str]]) -> list[str]:
    """Name each real part as its complex number, and blank the imaginary parts and any moduli."""
    common, imaginary = {name for _, name in pairs.values()}, {n for n, _ in pairs.values()}
    return [
        pairs[n][1] if n in pairs else "" if n in imaginary or name in common else name
        for n, name in enumerate(names)
    ]


def names_an_axis(names: Sequence[str]) -> bool:
    """Return whether any of these names is a usual one for the radius, or for a history's time."""
    return bool(_matching(names, (*_RADII, *_CLOCKS)))


def time_column(names: Sequence[str], choice: Choice) -> int | None:
    """Return the place of a column that holds the time, if there is one beside those chosen."""
    return next((n for found in _matching(names, _TIMES) for n in found if n not in choice.columns), None)


def columns_of_history(names: Sequence[str]) -> tuple[int, int] | None:
    """Return the numbers of the columns that a header names as a clock and as the field at the centre."""
    clocks, fields = (
        _matching(names, _CLOCKS),
        _matching([_AT_CENTRE.sub("", _plain(n)) for n in names], _FIELDS),
    )
    return (clocks[0][0] + 1, fields[0][0] + 1) if clocks and fields and len(fields[0]) == 1 else None


def _label(names: Sequence[str], column: int) -> str:
    return f"{names[column]!r:.30} (column {column + 1})" if names else f"column {column + 1}"


def _columns_named(parts: Sequence[str | int], names: Sequence[str], width: int) -> list[int]:
    columns = []
    for part in (str(each).strip() for each in parts):
        exact = [n for n, name in enumerate(names) if part in (name, _plain(name))]
        alike = exact or [n for n, name in enumerate(names) if _plain(name).lower() == _plain(part).lower()]
        if part.isdecimal() and len(part) < 9 and 1 <= int(part) <= width:
            alike = [int(part) - 1]
        if len(alike) != 1:
            named = f", or {', '.join(f'{name!r:.20}' for name in names[:12])}" if names else ""
            raise ValueError(
                f"columns: the table has no single column {part!r:.30}; choose from 1 to {width}{named}"
            )
        columns += alike
    return columns


def _requested(wanted: str | Sequence[str | int], names: Sequence[str], width: int) -> Choice:
    columns = _columns_named(wanted.split(",") if isinstance(wanted, str) else wanted, names, width)
    if len(columns) not in (2, 3) or len({*columns}) < len(columns):
        raise ValueError(
            "columns must name two different columns, the radius and then the field, as in 1,2; "
            "a third is the momentum"
        )
    return Choice(columns[0], columns[1], momentum=columns[2] if columns[2:] else None)


def _with_momentum(choice: Choice, names: Sequence[str]) -> Choice:
    """Add any column that is named like a momentum, so that none is left out in silence."""
    found = [n for group in _matching(names, _MOMENTA) for n in group if n not in choice[:2]]
    if len(names) > 3:  # among many columns, a v is more likely the label of an ingoing ray
        found = [n for n in found if _plain(names[n]).lower() != "v"]
    return choice._replace(momentum=found[0]) if choice.momentum is None and found else choice


def _named(names: Sequence[str]) -> Choice | None:
    radii, fields = _matching(names, _RADII), _matching(names, _FIELDS)
    if not radii or len(radii[0]) > 1:
        return None
    if fields and len(fields[0]) == 1:
        return Choice(radii[0][0], fields[0][0])
    if len(names) == 2 and _matching(names, _MOMENTA[:1]):
        sentence = (
            f"table: its column {names[1 - radii[0][0]]!r:.30} is named like a momentum, and there is "
            "none for the field. Add one, with zeros if the field starts at 0."
        )
        raise Refusal(Concern.READING, sentence, Remedy("columns"))
    return Choice(radii[0][0], 1 - radii[0][0]) if len(names) == 2 else None


def _explained(choice: Choice, names: Sequence[str], filled: Sequence[int], guessed: bool) -> Choice:
    """Add a note that says which columns are read, unless there can be no doubt about that."""
    name = _plain(names[choice.field]) if names else ""
    is_ours = name.lower() in _FIELDS[0]
    alone = all(names and not names[n] for n in filled if n not in choice[:2])  # but for pandas' index
    # A line above the data may be a title as well as a header.
    unknown = name and names_an_axis(names) and not _matching([name], _FIELDS)
    if alone and choice.momentum is None and not unknown and name not in _FIELDS[1] | _FIELDS[3]:
        return choice
    r, field, *momentum = (_label(names, column) for column in choice.columns)
    rest = (
        f", {field} as the field and {momentum[0]} as its momentum"
        if momentum
        else f" and {field} as the field"
    )
    note = f"From the table, {r} is read as r{rest}."
    others = [_label(names, n) for found in _matching(names, _FIELDS) for n in found if n != choice.field]
    if left_out := [_label(names, n) for n in filled if n not in choice.columns and names and names[n]]:
        more = f", and {len(left_out) - _MOST_NAMED} more" * (len(left_out) > _MOST_NAMED)
        note += f" Left out: {', '.join(left_out[:_MOST_NAMED])}{more}."
    if guessed and unknown:
        note += " That name is unknown here: if it stands for r ũ or a slope, the result is wrong."
    if guessed and others:
        note += f" It could also be {' or '.join(others)}."
    if guessed and name in _FIELDS[3]:
        note += " Many codes use that name for the field's slope, which would give a wrong result."
    return choice._replace(
        note=note, doubts=("columns",) * bool(guessed and others) + ("field",) * (not is_ours)
    )


def choose_columns(
    names: Sequence[str],
    filled: Sequence[int],
    wanted: str | Sequence[str | int] | None,
    momentum: str | int | None,
) -> Choice | None:
    """Return the columns that are `wanted`, or else those that the header suggests, or else None.

    `names` is empty without a header, and `filled` lists the columns that hold anything.
    """
    pairs, written = _complex_pairs(names), names
    asked = {str(each).strip() for each in (wanted.split(",") if isinstance(wanted, str) else wanted or ())}
    if wanted and not asked & {name for _, name in pairs.values()}:
        pairs = {}  # a column that is chosen by its number or its own name is taken as it stands
    names = _as_whole_numbers(names, pairs)
    choice = _requested(wanted, names, filled[-1] + 1) if wanted else _named(names)
    if choice is None and len(filled) == 2:
        choice = Choice(filled[0], filled[1])
    if choice and momentum is not None:
        choice = _requested([choice.radius + 1, choice.field + 1, momentum], names, filled[-1] + 1)
    if choice is None:
        return None
    names = [name or written[n] * (n in choice.columns) for n, name in enumerate(names)]
    choice = _explained(_with_momentum(choice, names), names, filled, not wanted)
    field, rate = (pairs[n][0] if n in pairs else None for n in (choice.field, choice.momentum))
    if parts := [_label(written, n) for n in (field, rate) if n is not None]:
        note = f"The data are complex, and their imaginary part is in {' and '.join(parts)}."
        choice = choice._replace(note=f"{choice.note or ''} {note}".strip(), imaginary=(field, rate))
    return choice
