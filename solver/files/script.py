"""The few lines of Python that reproduce a run."""

import dataclasses

from ..model.problem import Problem
from ..model.profiles.table import Table


def _literal(value: object) -> str:
    if not isinstance(value, Table):
        return ascii(value)
    momentum = f", momentum={value.momentum!a}" if value.momentum else ""
    return f"cl.Table({value.r!a}, {value.u_tilde!a}{momentum})"


def python_for(problem: Problem) -> str:
    values = {field.name: getattr(problem, field.name) for field in dataclasses.fields(problem)}
    arguments = "".join(
        f"    {name}={_literal(value)},\n" for name, value in values.items() if value is not None
    )
    return (
        f"import collapse_lab as cl\n\nproblem = cl.Problem(\n{arguments})\n"
        "final = cl.solve(problem)\n"
        'print(f"t = {final.t}, mass = {final.mass}, resolved: {final.resolved}, fate: {final.fate}")\n'
    )
