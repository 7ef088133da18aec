"""The rules by which a change of some settings changes others.

They stand here alone. `Problem.changed` applies them, for the page, the command and Python alike. No rule
overrules a value that was asked for. If such values do not go together, the parts of the problem refuse them.
"""

from collections.abc import Mapping
from typing import Any

from .initial_data import OWN_DATA, sliders_in
from .matter.typed_potential import formula_of, named_potential
from .profiles.table import Table
from .settings import SETTINGS, USUAL_RADII, Part, Settings, names_in, values_of
from .spacelike.momentum import names_column
from .warnings import Adjustment, Concern, Importance, LabWarning, Remedy

_DECIDED_BY_MOMENTUM = ("slice", *names_in(Part.BOUNDARY))


def _has_momentum_column(table: Any) -> bool:
    return isinstance(table, Table) and table.momentum is not None


class Draft:
    """The settings after a change, while the rules work out what else has to change."""

    def __init__(self, old: Settings, asked: Mapping[str, Any], before_table: Settings | None = None) -> None:
        if unknown := asked.keys() - SETTINGS.keys():
            raise ValueError(f"{min(unknown)} is not a setting")
        self.old, self.before_table = old, before_table
        self.asked = {name: SETTINGS[name].type.checked(name, value) for name, value in asked.items()}
        self.values = values_of(old) | self.asked
        self.adjustments: dict[str, Adjustment] = {}
        self.notes: list[LabWarning] = []

    def is_new(self, name: str) -> bool:
        """Return whether a setting now differs from that of the old problem."""
        return bool(self.values[name] != getattr(self.old, name))

    def adjust(self, importance: Importance, reason: str, **values: Any) -> None:
        """Change these settings too, except for any that were asked for."""
        for name, value in values.items():
            if name not in self.asked and value != self.values[name]:
                self.values[name] = value
                self.adjustments[name] = Adjustment(name, getattr(self.old, name), value, reason, importance)
                if not self.is_new(name):
                    del self.adjustments[name]

    def start_from(self, values: Mapping[str, Any]) -> None:
        """Take the starting values of a profile, as if they had been asked for."""
        reason = "This profile has a scale of its own, so it starts from values that suit it."
        self.adjust(
            Importance.IMPLIED, reason, **{name: values[name] for name in OWN_DATA if values.get(name)}
        )
        self.adjust(Importance.NEW_START, reason, **values)
        self.asked = {**values, **self.asked}


def _select_own_data(draft: Draft) -> None:
    """Let a new formula, table or drawing select its profile, and any other profile discard it."""
    for name in OWN_DATA:
        if draft.asked.get(name) is not None and draft.is_new(name):
            draft.adjust(Importance.IMPLIED, f"A {name} is its own profile.", profile=name)
    others = {name: None for name in OWN_DATA if name != draft.values["profile"]}
    draft.adjust(Importance.IMPLIED, "A problem has one profile.", **others)


def _scale_own_data(draft: Draft) -> None:
    """Take new data as they stand, unless they mention the amplitude. A table also brings its radius."""
    old, values, profile = draft.old, draft.values, draft.values["profile"]
    if profile not in OWN_DATA or values[profile] is None or not draft.is_new(profile):
        return
    if profile == "formula":
        mentioned = sliders_in(values["formula"]) | sliders_in(draft.asked.get("momentum"), "momentum")
        is_an_edit = old.formula is not None and "amplitude" not in sliders_in(old.formula)
        keeps_amplitude = "amplitude" in mentioned or is_an_edit
    else:
        keeps_amplitude = profile == "drawing" and old.drawing is not None
    reason = f"The {profile} is taken as it stands."
    if not keeps_amplitude:
        draft.adjust(Importance.NEW_START, reason, amplitude=1.0)
    if profile == "table":
        radius = values["table"].radius or values["table"].r[-1]
        draft.adjust(Importance.NEW_START, reason, radius=radius)
        if not USUAL_RADII.low <= radius <= USUAL_RADII.high or old.length_unit != 1:
            draft.adjust(Importance.NEW_START, reason, t_end=old.t_end * radius / old.radius)


def _leave_star(draft: Draft) -> None:
    """Drop a star's perturbation along with the star, and warn that the new data keep its matter."""
    if draft.old.profile != "star" or draft.values["profile"] == "star":
        return
    draft.adjust(Importance.NEW_START, "Only a star has a perturbation.", perturbation=0.0)
    kept = {
        name: value
        for name in names_in(Part.MATTER)
        if name not in draft.asked and (value := draft.values[name]) != SETTINGS[name].default
    }
    if kept:
        values = ", ".join(
            f"{SETTINGS[name].symbol} = {value if isinstance(value, str) else format(value, 'g')}"
            for name, value in kept.items()
        )
        first, *rest = ((name, SETTINGS[name].default) for name in kept)
        remedy = Remedy(*first, also=tuple(rest))
        draft.notes.append(
            LabWarning(Concern.ADJUSTED, f"The new data keep the star's field, with {values}.", (remedy,))
        )


def _start_named_potential(draft: Draft) -> None:
    """Let a potential that is chosen by name bring a coupling that suits it, and a mass if it needs one."""
    if not (draft.is_new("potential") and (named := named_potential(draft.values["potential"]))):
        return
    draft.adjust(
        Importance.NEW_START, "Each named potential has its own coupling.", coupling=named.usual_coupling
    )
    if "field_mass" in formula_of(named.formula).uses and not draft.values["field_mass"]:
        reason = "This potential reshapes the mass term, so it needs a mass."
        draft.adjust(Importance.LOSS, reason, field_mass=1 / draft.old.length_unit)


def _follow_momentum(draft: Draft) -> None:
    """Put data with a momentum on a moment of time, and take them off it when their table goes."""
    old, values = draft.old, draft.values
    has_new_column = _has_momentum_column(values["table"]) and draft.is_new("table")
    if draft.is_new("table") and names_column(old.momentum):
        draft.adjust(Importance.LOSS, "The momentum was that of the last table.", momentum=None)
    if old.slice == "cone" and (draft.asked.get("momentum") is not None or has_new_column):
        importance = Importance.NEW_START if has_new_column else Importance.IMPLIED
        draft.adjust(importance, "Data with a momentum lie on a moment of time.", slice="areal")
    has_lost_column = _has_momentum_column(old.table) and not _has_momentum_column(values["table"])
    if has_lost_column and values["momentum"] is None and "slice" not in draft.asked:
        earlier = {"slice": "cone"}
        if draft.before_table:
            earlier = {name: getattr(draft.before_table, name) for name in _DECIDED_BY_MOMENTUM}
        draft.adjust(
            Importance.LOSS, "The new data have no column of momenta, as the last table had.", **earlier
        )
    if values["slice"] == "cone":
        draft.adjust(Importance.LOSS, "On a light cone, the field alone says how it moves.", momentum=None)


def _keep_one_boundary(draft: Draft) -> None:
    """Open space, a mirror and a given inflow exclude one another, and a moment of time needs open space."""
    if draft.values["slice"] != "cone":
        reason = "Data on a moment of time lie in open space."
        draft.adjust(Importance.NEW_START, reason, open=True)
        draft.adjust(Importance.LOSS, reason, mirror=False, inflow=None)
        return
    for chosen, other, place in (("open", "mirror", "open space"), ("mirror", "open", "a mirror")):
        if draft.asked.get(chosen):
            draft.adjust(Importance.IMPLIED, "A problem has one boundary.", **{other: False})
            draft.adjust(Importance.LOSS, f"Nothing flows in from {place}.", inflow=None)


def _fit_mesh(draft: Draft) -> None:
    """Drop edges of one's own in favour of a number of equal cells, or of another radius."""
    if "cells" in draft.asked:
        draft.adjust(Importance.LOSS, "A number of cells asks for equal cells.", edges=None)
    if draft.is_new("radius"):
        draft.adjust(Importance.LOSS, "The edges belong to the old radius.", edges=None)


def _adapt_or_not(draft: Draft) -> None:
    """Let the adaptive mesh give way to degree 0 or a fixed step, and those give way to it."""
    if draft.asked.get("degree") == 0:
        draft.adjust(Importance.LOSS, "Degree 0 works only on a uniform mesh.", adaptive=False)
    if draft.asked.get("dt"):
        draft.adjust(Importance.LOSS, "A fixed step works only on a uniform mesh.", adaptive=False)
    if draft.values["adaptive"]:
        draft.adjust(Importance.LOSS, "An adaptive mesh chooses its own steps.", dt=None)
        draft.adjust(
            Importance.LOSS, "An adaptive mesh needs a degree above 0.", degree=draft.values["degree"] or 1
        )


_RULES = (
    _select_own_data,
    _scale_own_data,
    _leave_star,
    _start_named_potential,
    _follow_momentum,
    _keep_one_boundary,
    _fit_mesh,
    _adapt_or_not,
)


def apply_rules(draft: Draft) -> None:
    """Make every further change that the draft's own changes call for."""
    for rule in _RULES:
        rule(draft)
