"""Problems in plain words, for the page, the command line and notebooks alike."""

from ..common.display import describe
from .problem import Problem

FIELD_SYMBOLS = {"u_tilde": "ũ", "phi": "φ", "phi_8pi": "φ"}
FIELD_CONVENTIONS = {"u_tilde": "ũ = √(4π) φ", "phi": "φ with G = 1", "phi_8pi": "φ with 8πG = 1"}
_SYMBOLS = {"amplitude": "A", "steepness": "s", "center": "c", "radius": "b"}
_OF_MATTER = {"perturbation": "ε", "twist": "κ", "field_charge": "e", "field_mass": "μ"}


def field_symbol(problem: Problem) -> str:
    """Of what is drawn: the field, or a complex one's modulus."""
    return f"|{FIELD_SYMBOLS[problem.field]}|" if problem.matter.is_complex else FIELD_SYMBOLS[problem.field]


def describe_data(problem: Problem, *, without: tuple[str, ...] = ()) -> str:
    """The initial data, leaving out the settings that a study varies."""
    shown = [name for name in _SYMBOLS if name not in without and (name == "radius" or problem.uses(name))]
    parts = [
        problem.formula or problem.profile,
        *(f"{_SYMBOLS[n]} = {getattr(problem, n):.6g}" for n in shown),
    ]
    parts += [
        f"{symbol} = {value:.6g}" for name, symbol in _OF_MATTER.items() if (value := getattr(problem, name))
    ]
    if problem.field != "u_tilde":
        parts.append(f"as {FIELD_CONVENTIONS[problem.field]}")
    if problem.slice != "cone":
        moves = problem.momentum or (problem.table and problem.table.momentum and "Pi")
        parts.append(f"{f'momentum {moves}' if moves else 'at rest'} on an {problem.slice} slice")
    return ", ".join(filter(None, [*parts, problem.boundary.description]))


def describe_mesh(problem: Problem) -> str:
    adaptive = f", adaptive to {problem.tolerance:g}" if problem.adaptive else ""
    return f"k = {problem.degree}, N = {problem.cells}{adaptive}"


@describe.register
def _describe_problem(problem: Problem) -> str:
    return f"{describe_data(problem)}; {describe_mesh(problem)}; until t = {problem.t_end:g}"
