"""Space at one moment of time, in the variables that polar-areal codes use."""

import copy
import dataclasses
import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.arrays import Array
from ...common.display import Displayed
from ...common.text import study_table
from ...model.assumptions import problem_warnings
from ...model.cautioned import Cautioned
from ...model.conventions import FIELD_FACTORS
from ...model.descriptions import describe_data
from ...model.limits import Limit
from ...model.problem import Problem
from ...model.profiles.table import MAX_ROWS
from ...model.settings import LIMITS
from ...model.warnings import Concern, LabWarning, Remedy
from ...spacetime.moments.cones import FOR_NUMBERS, run_cones, why_cones_end
from ...spacetime.moments.slicing import Slice, Slicing
from ...spacetime.moments.tracing import resampled
from ..trial import opening_warnings, with_meant_boundary

PROFILES = (
    "u_tilde",
    "field",
    "momentum",
    "mass_aspect",
    "a",
    "lapse",
    "lapse_far",
    "energy_density",
    "height",
)
_USUAL_POINTS = 201
_FARTHEST_TABLE, _FARTHEST_RADIUS = 12, 1e4  # in units of the data's radius
_GAIN_OF_HALVING = 16  # halving the spacing divides an error of order 5 by more than this
_NOTABLE_ERROR, _HOPELESS_ERROR = 1e-4, 1e-2
_CLOCK_READINGS = 60


def _empty() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Moment(Displayed, Cautioned):
    """Space at one time of the centre's clock, as `moment` gives it.

    The metric is ds² = −α² dT² + a² dr² + r² dΩ². Each profile is an array over the radii `r`, with NaN where
    the data do not determine it. Of a complex field, the profiles give the modulus.

    Attributes:
        problem: The settings that were used.
        tau: The time on the centre's clock.
        r: The radii, in the problem's unit of length.
        u_tilde: The field ũ, in the paper's convention.
        field: The field in the convention that the problem's `field` names.
        momentum: n·∇ũ, the rate at which ũ changes on a clock at rest. Codes often call a times this Π.
        mass_aspect: The mass m inside each radius.
        a: The stretching of space, 1/√(1 − 2m/r).
        lapse: The lapse α, which is 1 at the centre.
        lapse_far: The lapse that is 1 far away, or 1/a at a boundary.
        energy_density: The mass per volume, (dm/dr) / 4πr².
        height: The height of the embedding diagram above its centre, the integral of √(a² − 1).
        uncertainty: An estimate of the largest error that cutting the slice leaves in ũ, 2m/r and ln α.
        failure: Why there is no such moment, or None.
        seconds: How long the study took.
    """

    problem: Problem = dataclasses.field(repr=False)
    tau: float
    r: Array = dataclasses.field(default_factory=_empty, repr=False)
    u_tilde: Array = dataclasses.field(default_factory=_empty, repr=False)
    field: Array = dataclasses.field(default_factory=_empty, repr=False)
    momentum: Array = dataclasses.field(default_factory=_empty, repr=False)
    mass_aspect: Array = dataclasses.field(default_factory=_empty, repr=False)
    a: Array = dataclasses.field(default_factory=_empty, repr=False)
    lapse: Array = dataclasses.field(default_factory=_empty, repr=False)
    lapse_far: Array = dataclasses.field(default_factory=_empty, repr=False)
    energy_density: Array = dataclasses.field(default_factory=_empty, repr=False)
    height: Array = dataclasses.field(default_factory=_empty, repr=False)
    uncertainty: float | None = None
    failure: str | None = None
    seconds: float = 0.0
    cautions: tuple[LabWarning, ...] = dataclasses.field(default=(), repr=False)

    def __str__(self) -> str:
        findings = [("data", describe_data(self.problem)), ("τ", f"{self.tau:g}")]
        if not self.failure:
            names = ("field", "momentum", "mass_aspect", "a", "lapse")
            findings += [
                ("uncertainty", f"{self.uncertainty:.1e}"),
                ("r", "".join(f"{each:<15}" for each in names)),
            ]
            for point in range(0, len(self.r), len(self.r) // 21 + 1):
                values = "".join(f"{getattr(self, name)[point]:<15.7g}" for name in names)
                findings.append((f"{self.r[point]:g}", values))
        return study_table(findings, self.failure, self.seconds)


class SlicedRun:
    """A run that has been taken to one time of the centre's clock, and its slices up to that time."""

    def __init__(self, problem: Problem, tau: float) -> None:
        # The centre's clock may run several times slower than the one that ends the run.
        problem = problem.varied(t_end=max(problem.t_end, min(10 * tau, LIMITS["t_end"].high)))
        self.problem, self._cones = problem, run_cones(problem, FOR_NUMBERS, tau=tau)
        boundary = problem.boundary
        self.last_radius = min(_FARTHEST_RADIUS * boundary.data_radius, boundary.layer_start)
        if not boundary.is_open:
            self.last_radius = problem.radius
        self._slicing: Slicing | None = None
        if len(self._cones) > 1:
            self._slicing = Slicing(self._cones, problem.radius, FOR_NUMBERS)

    def _reach_to(self, radius: float) -> Slicing:
        """Tabulate the cones out to a radius, or as far as that is possible."""
        assert self._slicing
        radius = min(radius, self.last_radius, _FARTHEST_TABLE * self.problem.boundary.data_radius)
        if radius > self._slicing.reach:
            self._slicing = Slicing(self._cones, radius, FOR_NUMBERS)
        return self._slicing

    def _nodes(self, slicing: Slicing, place: float, radii: Array) -> Array:
        """Return the radii at which to follow a slice: the cones' own, further ones, and the given ones."""
        nodes = slicing.r
        if place < slicing.reach < self.last_radius:
            last_wave = min(self.problem.boundary.data_radius + 2 * slicing.reach, self.last_radius)
            beyond = (
                np.linspace(slicing.reach, last_wave, 1500),
                np.geomspace(last_wave, self.last_radius, 400),
            )
            nodes = np.unique(np.concatenate([nodes, *beyond]))
        nodes = np.union1d(nodes, radii[radii <= nodes[-1]])
        return nodes[np.diff(nodes, prepend=-1) > 1e-12 * nodes]

    def _why_not(self, tau: float) -> str:
        last = self._cones[-1]
        if self._slicing and self._slicing.enters_hole:
            limit = self._slicing.tau_at(self._slicing.reach + last.t)
            return f"The lapse has collapsed by τ = {tau:g}: polar slices only get to about τ = {limit:.4g}."
        reason = why_cones_end(self._cones, FOR_NUMBERS)
        return f"The run ended at τ = {last.tau:.6g}, before τ = {tau:g}. {reason}"

    def at(self, tau: float, radii: Array) -> Moment:
        """Return the moment at some radii, which may come in any order."""
        if not self._slicing or (place := self._slicing.place_of(tau)) is None:
            return Moment(self.problem, tau, failure=self._why_not(tau))
        slicing = self._reach_to(1.01 * place)  # a slice leaves the cones before this radius
        place = slicing.place_of(tau) or 0.0
        whole = slicing.at(place, nodes := self._nodes(slicing, place, radii))
        (coarse := copy.copy(slicing)).thin_out()
        other = coarse.at(coarse.place_of(tau) or place, nodes)
        fine, rough = (
            np.array([s.u_tilde, s.compactness, s.log_lapse - s.log_lapse[0]]) for s in (whole, other)
        )
        uncertainty = float(np.abs(fine - rough).max()) / _GAIN_OF_HALVING
        if not uncertainty < _HOPELESS_ERROR:
            failure = f"The slice at τ = {tau:g} changes too fast to be cut from the cones."
            return Moment(self.problem, tau, failure=failure)
        return _moment_of(self.problem, tau, whole, radii, uncertainty)

    def central_field(self, taus: Array) -> Array:
        """Return ũ at the centre at some times of its clock. It is NaN after the run has ended."""
        if not self._slicing:
            return np.nan * taus
        known, field = self._slicing.centre()
        return np.where(taus <= known[-1], resampled(known, field[None].copy(), taus)[0], np.nan)

    def field_on_cone(self, tau: float, radii: Array) -> Array:
        """Return ũ on the light cone that leaves the centre at a time, to the accuracy of a straight line."""
        place = np.interp(tau, [each.tau for each in self._cones], np.arange(len(self._cones)), right=np.nan)
        if not place < len(self._cones) - 1:
            return np.nan * radii
        inside = radii[radii <= self.last_radius]
        before, after = (each.fields(inside).u_tilde for each in self._cones[int(place) :][:2])
        field = self.problem.matter.values.shown(before + place % 1 * (after - before))
        return np.append(field, np.nan * radii[len(inside) :])

    def taus_at(self, far_times: Array) -> Array:
        """Return the centre's times at some readings of a clock that is at rest far away."""
        from scipy.interpolate import CubicSpline  # slow to import

        if not self._slicing:
            return np.nan * far_times
        slicing, found = self._reach_to(1.01 * far_times.max()), []
        for place in np.linspace(
            slicing.place_of(0.0) or 0, far_times.max() + self.problem.radius / 100, _CLOCK_READINGS
        ):
            if math.isfinite(tau := slicing.tau_at(place)):
                whole = slicing.at(place, self._nodes(slicing, place, _empty()))
                found.append((place, tau, math.exp(whole.log_far_lapse[0])))
        places, taus, lapses = np.array(found).T
        paces = CubicSpline(places, taus)(places, 1) / lapses
        readings, index = np.unique(CubicSpline(places, paces).antiderivative()(places), return_index=True)
        return np.where(far_times <= readings[-1], CubicSpline(readings, taus[index])(far_times), np.nan)


def _moment_of(problem: Problem, tau: float, whole: Slice, radii: Array, uncertainty: float) -> Moment:
    """Pick the wanted radii from a slice, and warn of those that are not known."""
    profiles = {
        "u_tilde": whole.u_tilde,
        "field": whole.u_tilde / FIELD_FACTORS[problem.field],
        "momentum": whole.momentum,
        "mass_aspect": whole.mass_aspect,
        "a": (1 - whole.compactness) ** -0.5,
        "lapse": np.exp(whole.log_lapse - whole.log_lapse[0]),
        "lapse_far": np.exp(whole.log_far_lapse),
        "energy_density": whole.density,
        "height": whole.height,
    }
    known_to, cautions = whole.r[-1] * (1 + 1e-9), []
    if not problem.first_cone and whole.crossing < known_to:
        known_to = whole.crossing
        sentence = (
            f"Beyond r = {known_to:.5g} this moment lies before the first cone, so data on that cone do not "
            "determine it. Only lapse_far uses that part, by assuming that nothing went out before the first "
            "cone."
        )
        cautions.append(
            LabWarning(
                Concern.ASSUMPTION, sentence, (Remedy("slice", "areal"),), quiet=radii.max() <= known_to
            )
        )
    elif radii.max() > known_to:
        cautions.append(
            LabWarning(Concern.BOUNDARY, f"This moment is computed only as far as r = {known_to:.5g}.")
        )
    if uncertainty > _NOTABLE_ERROR:
        sentence = (
            f"This moment is only good to about {uncertainty:.0e}, since it changes fast from cone to cone."
        )
        cautions.append(LabWarning(Concern.UNRESOLVED, sentence))
    picked: dict[str, Any] = {
        name: np.where(radii <= known_to, np.interp(radii, whole.r, each), np.nan)
        for name, each in profiles.items()
    }
    return Moment(problem, tau, radii, uncertainty=uncertainty, cautions=tuple(cautions), **picked)


def moment(problem: Problem, *, tau: float, radii: Iterable[float] | None = None) -> Moment:
    """Give space at one moment of time, on the polar slice that most textbooks and codes use.

    Data on a slice determine every radius, from τ = 0 until the lapse collapses. Data on a light cone
    determine a moment only out to the radius at which it meets that cone.

    Args:
        problem: The data. The study chooses its own mesh, and open space unless there is a mirror or an
            inflow.
        tau: The time on the centre's clock, which reads 0 on the data's slice or cone.
        radii: Up to 20,000 areal radii. The default is 201 of them from 0 to the problem's radius.

    Returns:
        The field and the metric at those radii. If there is no such moment, `failure` says why.

    Example:
        >>> import collapse_lab as cl
        >>> pulse = cl.preset(formula="0.1 exp(-((r-6)/1.2)^2)", slice="areal")
        >>> print(cl.moment(pulse, tau=5, radii=[0.5, 3]).u_tilde.round(5))
        [0.37688 0.00448]
    """
    began, tau = time.perf_counter(), LIMITS["t_end"].checked("tau", tau)
    asked, problem = problem, with_meant_boundary(problem)
    wanted = np.linspace(0, problem.radius, _USUAL_POINTS) if radii is None else np.array([*radii], object)
    if not 0 < len(wanted) <= MAX_ROWS:
        raise ValueError(f"radii must be 1 to {MAX_ROWS} numbers, not {len(wanted)}")
    wanted = np.array([Limit(0, 1e30).checked("radii", each) for each in wanted])
    found = SlicedRun(problem, tau).at(tau, wanted)
    cautions = (*problem_warnings(problem), *opening_warnings(asked), *found.cautions)
    return replace(found, seconds=time.perf_counter() - began, cautions=cautions)
