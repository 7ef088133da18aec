"""Checks the boundary's settings, and makes the boundary that they describe."""

import numpy as np

from ...common.text import rounded_up
from ..conventions import FIELD_FACTORS
from ..initial_data import InitialData
from ..matter.matter import Matter
from ..refusals import Refusal
from ..settings import Settings
from ..warnings import USE_OPEN_SPACE, Concern, Remedy
from .boundary import Boundary
from .driven import DrivenInflow
from .fixed import FixedInflow
from .mirror import Mirror
from .open_space import OpenSpace

# In radians: the field's rest frequency times the radius that its data reach.
_MOST_OSCILLATIONS_ON_SLICE = 150
_ON_THE_CONE, _CLOSED = Remedy("slice", "cone"), Remedy("open", False)


def check_slice_is_open(settings: Settings) -> None:
    """Refuse data on a moment of time inside any boundary."""
    is_walled = settings.mirror or settings.inflow is not None
    if settings.slice != "cone" and (is_walled or not settings.open):
        others = "no mirror and no inflow" if is_walled else "no other boundary"
        sentence = f"slice {settings.slice!r} lies in open space, so it takes {others}."
        no_wall = Remedy("mirror", False) if settings.mirror else Remedy("inflow", None)
        raise Refusal(Concern.CONFLICT, sentence, _ON_THE_CONE, no_wall if is_walled else USE_OPEN_SPACE)


def _check_combination(settings: Settings) -> None:
    check_slice_is_open(settings)
    has_inflow, no_inflow = settings.inflow is not None, Remedy("inflow", None)
    if settings.open and has_inflow:
        sentence = "inflow cannot be given with an open boundary, where nothing comes in."
        raise Refusal(Concern.CONFLICT, sentence, _CLOSED, no_inflow)
    if settings.mirror and (settings.open or has_inflow):
        sentence = "mirror cannot be combined with an open boundary or an inflow."
        raise Refusal(
            Concern.CONFLICT, sentence, Remedy("mirror", False), _CLOSED if settings.open else no_inflow
        )
    if settings.table and settings.radius > (last := settings.table.r[-1]) and not settings.open:
        sentence = f"radius {settings.radius:g} lies beyond the table, which ends at r = {last:g}."
        raise Refusal(Concern.CONFLICT, sentence, Remedy("radius", last), USE_OPEN_SPACE)


def _check_open_space(settings: Settings, data: InitialData, matter: Matter) -> None:
    """Refuse data that cannot be continued to infinity."""
    if obstacle := data.extent.obstacle:
        # A study that would open a fixed inflow again still keeps a mirror.
        suggestions = (*matter.simplifications(), _CLOSED, Remedy("mirror", True))
        raise Refusal(Concern.BOUNDARY, f"open boundary: {obstacle}.", *suggestions)
    reach = OpenSpace(settings.radius, data.extent).data_radius
    if settings.slice != "cone" and matter.rest_frequency * reach > _MOST_OSCILLATIONS_ON_SLICE:
        most = _MOST_OSCILLATIONS_ON_SLICE / reach
        sentence = f"field_mass must be at most {most:.3g} on a slice whose data reach r = {reach:.3g}."
        narrower = (
            [Remedy("radius", rounded_up(data.extent.radius))] if 0 < data.extent.radius < reach else []
        )
        raise Refusal(Concern.CONFLICT, sentence, *narrower, _ON_THE_CONE, *matter.simplifications())


def boundary_of(settings: Settings, data: InitialData, matter: Matter) -> Boundary:
    """Check the boundary's settings, and return the boundary that they describe."""
    _check_combination(settings)
    radius, factor, given = settings.radius, FIELD_FACTORS[settings.field], settings.inflow
    if settings.open:
        if settings.profile != "star":  # a star always dies away, and takes a while to find
            _check_open_space(settings, data, matter)
        return matter.potential.open_space(radius, lambda: data.extent)
    if isinstance(given, str) or callable(given):
        return DrivenInflow(radius, given, factor, data.sliders, settings.t_end)
    level = data.u_on_cone(np.asarray(radius)).item() if given is None else factor * given
    return Mirror(radius, level) if settings.mirror else FixedInflow(radius, level, given)
