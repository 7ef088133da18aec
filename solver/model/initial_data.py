"""The initial data of a problem: the field as it was given, and the field on the first light cone."""

import math
from collections.abc import Callable, Collection
from functools import cached_property, lru_cache, partial

import numpy as np

from ..common.arrays import Array
from ..common.text import rounded_up
from .conventions import FIELD_FACTORS
from .extent import Extent, measure_extent, surveyed_radii
from .limits import Limit
from .matter.matter import Matter
from .matter.white_hole import white_hole_radius
from .profiles import Profile, faded
from .profiles.checks import check_profile
from .profiles.drawing import check_drawing, through_points
from .profiles.families import AMPLITUDE_LIMITS, FAMILIES
from .profiles.formula import parse_formula
from .profiles.star import CENTRAL_FIELDS, Star, boson_star
from .profiles.table import interpolate
from .refusals import Refusal, TrappedData
from .settings import LIMITS, SETTINGS, Part, Settings, check_relative_limits, names_in
from .spacelike.first_cone import FirstCone, SliceData, first_cone
from .spacelike.momentum import AT_REST, Momentum, ingoing, is_formula, is_ingoing, names_column, of_column
from .warnings import Concern, LabWarning, Remedy

OWN_DATA = ("formula", "table", "drawing")  # each is a profile, and the setting that holds its data
_DEPENDS_ON = names_in(Part.DATA, Part.MATTER)
_SLOW_SHARE = 0.25  # of the energy in the potential: halfway between light and matter at rest
_FARTHEST_SUGGESTION = 100  # for a wider radius, in b


def sliders_in(formula: object, subject: str = "formula") -> frozenset[str]:
    """Return the settings that a formula for the field or the momentum mentions."""
    if not isinstance(formula, str) or (subject == "momentum" and not is_formula(formula)):
        return frozenset()
    return parse_formula(formula, subject).uses


class InitialData:
    """Checks the data's settings, and gives the field that they describe.

    Two of these are equal if their problems differ only in the mesh or the boundary. So a run, its preview
    and its sky share the work of surveying the data and of carrying them from a slice.
    """

    def __init__(self, settings: Settings, matter: Matter) -> None:
        self._settings, self._matter = settings, matter
        self._factor = FIELD_FACTORS[settings.field]
        self._key = tuple(getattr(settings, name) for name in _DEPENDS_ON)
        self._check_own_data()
        self._check_slice()
        self.limit("amplitude").checked("amplitude", settings.amplitude)
        if settings.profile in FAMILIES:
            check_relative_limits(settings, Part.DATA)

    def __hash__(self) -> int:
        return hash((self._settings.profile, self._settings.amplitude))  # a long table is slow to hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, InitialData) and self._key == other._key

    def _check_own_data(self) -> None:
        settings = self._settings
        if settings.drawing is not None:
            check_drawing(settings.drawing)
        for name in OWN_DATA:
            if settings.profile == name and getattr(settings, name) is None:
                raise ValueError(f"{name} is missing: the profile {name!r} needs one")
            if settings.profile != name and getattr(settings, name) is not None:
                raise ValueError(f"{name} is given, but the profile is {settings.profile!r}")
        if settings.profile in OWN_DATA:
            check_profile(settings.profile, self._given_profile(), settings.radius)

    def _check_slice(self) -> None:
        """Refuse a momentum or a kind of matter that does not go with the slice."""
        settings, at_rest = self._settings, Remedy("momentum", None)
        if names_column(settings.momentum) and not self.has_momentum_column:
            sentence = (
                f"momentum {settings.momentum!r} stands for a table's column of momenta, but there is none."
            )
            raise Refusal(Concern.CONFLICT, sentence, at_rest)
        if settings.slice == "cone":
            if settings.momentum is not None:
                sentence = "momentum needs an areal slice: on a cone the field alone says how it moves."
                raise Refusal(Concern.CONFLICT, sentence, Remedy("slice", "areal"), at_rest)
            return
        values = self.given_momentum.values(r := np.linspace(0, settings.radius, 2001))
        if not np.isfinite(values).all():
            raise ValueError(f"momentum is not finite at r = {r[np.isfinite(values).argmin()]:g}")
        if settings.slice == "isotropic" and values.any():
            sentence = "momentum must be 0 on an isotropic slice, which takes data at rest only."
            raise Refusal(Concern.CONFLICT, sentence, Remedy("slice", "areal"), at_rest)

    def limit(self, name: str) -> Limit:
        """Return the range of one of the data's numbers. What it means in one's own data is not known."""
        profile, radius = self._settings.profile, self._settings.radius
        if name == "amplitude" and profile == "star":
            return CENTRAL_FIELDS.times(1 / self._factor)
        if profile not in FAMILIES:
            return LIMITS[name]
        if name == "amplitude":
            limit, length_power = AMPLITUDE_LIMITS[profile]
            return limit.times(radius**length_power)
        return SETTINGS[name].limit(radius)

    @property
    def sliders(self) -> dict[str, float]:
        """The values of A, s, c and b, for a formula."""
        return {
            name: getattr(self._settings, name) for name in ("amplitude", "steepness", "center", "radius")
        }

    def uses(self, name: str) -> bool:
        """Return whether the data depend on the amplitude, the steepness or the center."""
        settings = self._settings
        if name == "amplitude" or settings.profile in FAMILIES:
            return True
        return name in sliders_in(settings.formula) | sliders_in(settings.momentum, "momentum")

    @property
    def has_momentum_column(self) -> bool:
        return bool(self._settings.table and self._settings.table.momentum)

    @property
    def is_scaled_as_a_whole(self) -> bool:
        """Whether these are one's own data without an A in them, which the amplitude then multiplies."""
        return self._settings.profile in OWN_DATA and "amplitude" not in sliders_in(self._settings.formula)

    @property
    def faded_from(self) -> float | None:
        """The end of a table or a drawing, if the field must fade out from there to have a finite mass."""
        settings = self._settings
        if self._matter.allows_background or not (settings.table or settings.drawing):
            return None
        return settings.table.r[-1] if settings.table else settings.radius

    @property
    def star(self) -> Star | None:
        """The equilibrium that the profile `star` starts from."""
        if self._settings.profile != "star":
            return None
        amplitude = self._settings.amplitude
        if star := boson_star(self._factor * amplitude, self._matter):
            return star
        sentence = (
            f"amplitude {amplitude:g} has no star of this matter: nothing holds it against its own repulsion."
        )
        raise Refusal(Concern.CONFLICT, sentence, self._weaker(), Remedy("field_charge", 0))

    def _weaker(self) -> Remedy:
        return Remedy("amplitude", float(f"{self._settings.amplitude / 2:.2g}"))

    def wider_radius(self) -> tuple[Remedy, ...]:
        """Return a radius that holds all the data as a remedy, if there is a reasonable one."""
        settings, extent = self._settings, self.extent
        # A drawing would only stretch with the radius.
        if extent.obstacle or settings.drawing or extent.radius > _FARTHEST_SUGGESTION * settings.radius:
            return ()
        return (Remedy("radius", rounded_up(1.05 * extent.radius)),)

    def _given_profile(self) -> Profile:
        settings = self._settings
        if settings.table:
            return partial(interpolate, table=settings.table, amplitude=settings.amplitude)
        if settings.drawing:
            return partial(
                through_points, drawing=settings.drawing, radius=settings.radius, amplitude=settings.amplitude
            )
        if settings.formula is not None:
            return partial(parse_formula(settings.formula).profile, sliders=self.sliders)
        return lambda r: FAMILIES[settings.profile](
            r, settings.amplitude, settings.steepness, settings.center
        )

    def given_field(self, r: Array) -> tuple[Array, Array]:
        """Return ũ and its slope where the data are given, on the cone or on a slice."""
        return self._matter.values.twisted(r, *self._untwisted_field(r))

    def _untwisted_field(self, r: Array) -> tuple[Array, Array]:
        if star := self.star:
            strength, frequency = 1 + self._settings.perturbation, self._matter.rest_frequency
            value, slope = star.profile(frequency * r)
            return strength * value, strength * frequency * slope
        value, slope = self._given_profile()(r)
        if end := self.faded_from:
            value, slope = faded(value, slope, r, end)
        return self._factor * value, self._factor * slope

    @property
    def given_momentum(self) -> Momentum:
        """How the field moves on its slice."""
        settings, factor = self._settings, self._factor
        text, table = settings.momentum, settings.table

        def turned(values: Callable[[Array], Array]) -> Callable[[Array], Array]:
            return lambda r: self._matter.values.twisted(r, factor * values(r), 0 * r)[0]

        if is_ingoing(text):
            return ingoing(self.given_field, settings.radius)
        if text is not None and is_formula(text):
            formula, sliders = parse_formula(text, "momentum"), self.sliders
            # Without an A of its own, the momentum is scaled only along with a field that has none either.
            if not (self.is_scaled_as_a_whole or "amplitude" in formula.uses):
                sliders["amplitude"] = 1.0
            return Momentum(turned(lambda r: formula.profile(r, sliders)[0]))
        if table and table.momentum and settings.slice != "cone":
            return of_column(text, turned(lambda r: settings.amplitude * table.momentum_at(r)))
        return AT_REST

    @property
    def first_cone(self) -> FirstCone | None:
        """The light cone that data on a slice are carried to, or None. Finding it takes a moment."""
        if self._settings.slice == "cone":
            return None
        if cone := _first_cone_of(self):
            return cone
        sentence = (
            "These data are too strong: their horizon comes out of a white hole, or is there from the start, "
            "so no light from the centre ever gets out, and there is no first cone to start from."
        )
        raise TrappedData(Concern.TRAPPED, sentence, self._weaker())

    @property
    def first_tau(self) -> float:
        """The centre's time on the first cone. It is negative if the run has to start before the slice."""
        return cone.tau if (cone := self.first_cone) else 0.0

    def field_on_cone(self, r: Array) -> tuple[Array, Array]:
        """Return ũ and its slope on the light cone t = 0."""
        return cone.profile(r) if (cone := self.first_cone) else self.given_field(r)

    def u_on_cone(self, r: Array) -> Array:
        """Return u = d(r ũ)/dr on the light cone t = 0."""
        value, slope = self.field_on_cone(r)
        return value + r * slope

    def _check_within_potential(self) -> None:
        """Refuse data that are stronger than any field at which the potential can be followed."""
        if self._matter.largest_squared == math.inf:
            return
        r = self.surveyed_radii()
        largest = np.abs(self.given_field(r[r <= self._settings.radius])[0]).max()
        if largest**2 > self._matter.largest_squared:
            sentence = (
                f"These data reach f = {largest / self._factor:.3g}, but "
                f"{self._matter.about_largest_field(self._settings.field)}, which no run can follow."
            )
            raise Refusal(Concern.MATTER, sentence, self._weaker(), Remedy("potential", None))

    def check_first_cone(self, reach: float) -> None:
        """Refuse data that have no first cone, or whose cone is in a white hole within the radius `reach`."""
        self._check_within_potential()
        self.field_on_cone(np.zeros(1))
        if self._matter.is_free:
            return
        if radius := _white_hole_radius_of(self, reach):
            sentence = (
                f"These data are too strong: at r = {radius:.3g} even ingoing light moves outwards, so their "
                "first cone lies inside a white hole."
            )
            raise TrappedData(Concern.TRAPPED, sentence, self._weaker(), *self._matter.simplifications())

    @cached_property
    def is_slow(self) -> bool:
        """Whether the matter on the first cone is nearer to standing still than to falling in like light."""
        if not self._matter.rest_frequency:
            return False
        r = self.surveyed_radii()
        r = r[r <= max(self.extent.radius, self._settings.radius)]
        return self._matter.rest_energy_share(r, *self.field_on_cone(r)) > _SLOW_SHARE

    @cached_property
    def extent(self) -> Extent:
        """How far the data reach, and how much of their mass lies beyond b."""
        return _extent_of(self)

    def surveyed_radii(self) -> Array:
        """Return radii, from 0 to far beyond b, that miss no feature of the data."""
        settings = self._settings
        near_center = settings.center + np.linspace(-12, 12, 2001) / settings.steepness
        return surveyed_radii(settings.radius, near_center if self.uses("center") else np.empty(0))


def idle_data_settings(settings: Settings, unused: Collection[str]) -> dict[str, LabWarning]:
    """Return a warning for each of the data's settings that has no effect. `unused` names some of those."""
    sentences = {
        name: f"The {name} has no effect: this {settings.profile} does not use it." for name in unused
    }
    if settings.perturbation and settings.profile != "star":
        sentences["perturbation"] = "The perturbation has no effect: it belongs to the profile star."
    return {name: LabWarning(Concern.IDLE_SETTING, text, quiet=True) for name, text in sentences.items()}


@lru_cache(maxsize=16)
def _extent_of(data: InitialData) -> Extent:
    matter, survey = data._matter, (data.given_momentum.values, data._settings.radius, data.surveyed_radii())
    if matter.allows_background:
        return measure_extent(data.given_field, *survey)

    def size_and_rate(r: Array) -> tuple[Array, Array]:
        value, slope = data.given_field(r)
        return np.abs(value), matter.energy_rate(value, slope)

    extent = measure_extent(size_and_rate, *survey)
    reason = "a complex field, or one with a potential, must die away far out, or its mass is infinite"
    return extent._replace(background=0.0, obstacle=extent.obstacle and reason)


@lru_cache(maxsize=64)
def _first_cone_of(data: InitialData) -> FirstCone | None:
    settings, matter = data._settings, data._matter
    space = matter.potential.open_space(settings.radius, lambda: data.extent)
    return first_cone(
        SliceData(
            data.given_field,
            data.given_momentum,
            settings.slice,
            settings.radius,
            data.extent.background,
            data.surveyed_radii(),
            matter.couplings,
            matter.values.dtype,
            reach=2 * space.layer_start,  # since the layer is checked against one further out
        )
    )


@lru_cache(maxsize=64)
def _white_hole_radius_of(data: InitialData, reach: float) -> float | None:
    r = data.surveyed_radii()
    r = r[r <= reach]
    with np.errstate(all="ignore"):
        return white_hole_radius(data._matter.couplings, r, *data.field_on_cone(r))
