"""The few lines of Python that reproduce a run."""

from ..model.problem import Problem
from ..model.profiles.table import Table
from ..model.settings import values_of


def _literal(value: object) -> str:
    if not isinstance(value, Table):
        return ascii(value)
    momentum = f", momentum={value.momentum!a}" if value.momentum else ""
    return f"cl.Table({value.r!a}, {value.u_tilde!a}{momentum})"


def python_for(problem: Problem) -> str:
    """Return a script that spells out every setting, so that it does not depend on any preset."""
    arguments = "".join(
        f"    {name}={_literal(value)},\n" for name, value in values_of(problem).items() if value is not None
    )
    return (
        f"import collapse_lab as cl\n\nproblem = cl.Problem(\n{arguments})\n"
        "final = cl.solve(problem)\n"
        'print(f"t = {final.t}, mass = {final.mass}, resolved: {final.resolved}, fate: {final.fate}")\n'
    )
