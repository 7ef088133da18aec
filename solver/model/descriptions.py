"""Problems in plain words, for the page, the command line and notebooks alike."""

from ..common.display import describe
from .conventions import FIELD_CONVENTIONS, FIELD_SYMBOLS
from .problem import Problem
from .settings import SETTINGS, Part, names_in
from .terms import listed

# The numbers that a summary names, by their symbols: those of the data, and then those of the matter.
_SYMBOLS = {
    name: SETTINGS[name].symbol
    for part in (Part.DATA, Part.MATTER)
    for name in names_in(part)
    if SETTINGS[name].symbol
}


def field_symbol(problem: Problem) -> str:
    """Return the symbol of what is drawn: the field, or a complex one's modulus."""
    return problem.matter.values.symbol(FIELD_SYMBOLS[problem.field])


def _matters(problem: Problem, name: str) -> bool:
    if name in ("steepness", "center", "coupling"):
        return problem.uses(name)
    return bool(getattr(problem, name) or SETTINGS[name].default)  # a setting that is off is left out


def _stated(problem: Problem, name: str) -> str:
    value = getattr(problem, name)
    return f"{_SYMBOLS[name]} = {value if isinstance(value, str) else format(value, '.6g')}"


def describe_data(problem: Problem, *, without: tuple[str, ...] = ()) -> str:
    """Describe the data, the matter and the boundary in one line, `without` what a study varies."""
    shown = [name for name in _SYMBOLS if name not in without and _matters(problem, name)]
    parts = [
        problem.formula or problem.profile,
        *(_stated(problem, name) for name in shown),
    ]
    if problem.field != "u_tilde":
        parts.append(f"as {FIELD_CONVENTIONS[problem.field]}")
    if problem.slice != "cone":
        momentum = problem.momentum or ("Pi" if problem.data.has_momentum_column else None)
        parts.append(f"{f'momentum {momentum}' if momentum else 'at rest'} on an {problem.slice} slice")
    return ", ".join(filter(None, [*parts, problem.boundary.description]))


def describe_matter(problem: Problem) -> str:
    """Name those of the matter's settings that are in use."""
    return listed([_stated(problem, name) for name in names_in(Part.MATTER) if _matters(problem, name)])


def describe_mesh(problem: Problem) -> str:
    """Write the degree, the cells and any tolerance in one short phrase."""
    adaptive = f", adaptive to {problem.tolerance:g}" if problem.adaptive else ""
    step = f", dt = {problem.dt:g}" if problem.dt else ""
    return f"k = {problem.degree}, N = {problem.cells}{adaptive}{step}"


@describe.register
def _describe_problem(problem: Problem) -> str:
    return f"{describe_data(problem)}; {describe_mesh(problem)}; until t = {problem.t_end:g}"
