"""Warnings in the command's terms, in which a setting is a flag."""

import shlex
from argparse import Namespace
from typing import Any

from typing_extensions import override

from collapse_lab.solver.model import SETTINGS, LabWarning, Remedy, Terms, listed

_ADVICE = {
    "t_end": "run for longer with --t-end",
    "momentum": "if that is wrong, use --momentum with -Pi, Pi/a or -Pi/a",
    "columns": "choose the radius and the field as in --columns 1,2",
    "field": "choose the convention with --field",
}


def flag_of(name: str) -> str:
    """Return the flag for a setting's name."""
    return "--profile-file" if name == "table" else f"--{name.replace('_', '-')}"


class CommandTerms(Terms):
    """Words warnings with flags. It knows those that were given, since a remedy may have to replace one."""

    def __init__(self, flags: Namespace) -> None:
        self._flags = flags

    @override
    def name(self, setting: str) -> str:
        return flag_of(setting) if setting in (*SETTINGS, "reference_cells") else setting

    @override
    def value(self, setting: str, value: Any) -> str:
        if value is None or isinstance(value, bool):
            return {None: "none", True: "on", False: "off"}[value]
        return f"{value:g}" if isinstance(value, int | float) else shlex.quote(str(value))

    @override
    def advice(self, setting: str) -> str:
        return _ADVICE[setting]

    def _instruction(self, name: str, value: Any) -> str:
        """Return what to type in order to give a setting this value."""
        if name == "preset":
            return f"try --preset {value}"
        if name == "open" and value:
            walls = [
                flag_of(wall)
                for wall in ("mirror", "inflow")
                if getattr(self._flags, wall, None) not in (None, False)
            ]
            return f"use open space (--open){f' in place of {listed(walls)}' if walls else ''}"
        if name == "radius":
            return f"use a radius of {value:g}"
        if value is None:
            return f"leave out {flag_of(name)}"
        if isinstance(value, bool):
            return f"use {flag_of(name if value else f'no_{name}')}"
        return f"use {flag_of(name)} {self.value(name, value)}"

    @override
    def remedy(self, remedy: Remedy) -> str:
        first, *rest = (self._instruction(*change) for change in remedy.changes.items())
        return listed(
            [first, *(each.removeprefix("use ") if first.startswith("use ") else each for each in rest)]
        )


def worded(flags: Namespace, *warnings: LabWarning) -> list[str]:
    """Return the warnings as the command prints them, each only once."""
    return [*dict.fromkeys(map(CommandTerms(flags).warning, warnings))]
