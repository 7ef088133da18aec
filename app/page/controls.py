"""Every labelled input of the page. templates/parts.html makes them HTML."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import param

from collapse_lab.solver.model import SETTINGS, Choice, Inflow, Part, Text, names_in
from collapse_lab.solver.studies import MESHES

from ..state.parameters import BOUNDARIES, BOUNDARY_LABEL, POTENTIALS, ProblemSettings
from ..state.view import (
    DIAGRAMS,
    DISCS,
    HISTORIES,
    MAP_VIEWS,
    RANGES,
    RIVALS,
    STAR_VIEWS,
    VARIED,
    ViewSettings,
)


@dataclass(frozen=True)
class Control:
    """One input of the page, with its label and its help."""

    kind: str  # slider, entry, wide, select or switch
    label: str
    help_text: str
    options: Mapping[str, str] = field(default_factory=dict)


_OPTIONS = {
    **{name: setting.type.labels for name, setting in SETTINGS.items() if isinstance(setting.type, Choice)},
    "mesh": MESHES.labels,
    "rival": RIVALS,
    "stars": STAR_VIEWS,
    **dict.fromkeys(RANGES, VARIED),
    "map": MAP_VIEWS,
    "disc": DISCS,
    "history": HISTORIES,
    "diagram": DIAGRAMS,
}
_KINDS = {name: "wide" for name, setting in SETTINGS.items() if isinstance(setting.type, Text | Inflow)}
MATTER_CONTROLS = [*names_in(Part.MATTER)]
MATTER_CONTROLS.insert(MATTER_CONTROLS.index("potential"), "named_potential")


def _control(declared: Any) -> Control:
    kind = "slider" if getattr(declared, "softbounds", None) else _KINDS.get(declared.name, "entry")
    if isinstance(declared, param.Boolean | param.Selector):
        kind = "switch" if isinstance(declared, param.Boolean) else "select"
    return Control(kind, declared.label, declared.doc, _OPTIONS.get(declared.name, {}))


CONTROLS = {
    **{name: _control(each.param[name]) for each in (ProblemSettings, ViewSettings) for name in each.param},
    "columns": Control(
        "entry",
        "Columns",
        "The table's radius, field and any momentum, by name or number, as in r,phi or 1,3,4.",
    ),
    "named_potential": Control(
        "select",
        "Interaction",
        "How the field acts on itself. A quartic potential repels it. A solitonic one has a second vacuum at "
        "f = coupling, and an axion's repeats with the period 2π coupling.",
        POTENTIALS,
    ),
    "boundary": Control(
        "select",
        BOUNDARY_LABEL,
        "The paper's fixed inflow; open space, out to infinity; or a mirror, which keeps all the mass in.",
        {name: label for name, (label, _) in BOUNDARIES.items()},
    ),
}
