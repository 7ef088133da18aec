"""What to solve: the data, the matter, the boundary and the mesh."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

import numpy as np
from typing_extensions import override

from ..common.arrays import Array
from ..common.display import Displayed
from ..common.documented import public
from .boundaries.boundary import Boundary
from .boundaries.choice import boundary_of, check_slice_is_open
from .boundaries.driven import parse_inflow
from .changes import Draft, apply_rules
from .extent import Extent
from .initial_data import OWN_DATA, InitialData, idle_data_settings
from .limits import Limit
from .matter.matter import Matter, idle_matter_settings, matter_of, uses_coupling
from .mesh import BaseMesh, idle_mesh_settings
from .python_warnings import show_warnings
from .refusals import remedies_tried_by, with_working_remedies
from .settings import SETTINGS, Part, Settings, described_as_arguments, values_of
from .spacelike.first_cone import FirstCone
from .warnings import Adjustment, Concern, Importance, LabWarning

Result = TypeVar("Result")
OPEN_SPACE: dict[str, Any] = {"open": True, "mirror": False, "inflow": None}


@dataclass(frozen=True, kw_only=True, init=False)
class Problem(Settings, Displayed):
    """The initial data, matter, boundary and mesh of a run. The defaults are the paper's Example 1.

    A problem is checked when it is made, and cannot be altered. `replace` makes a changed copy, and `preset`
    starts from one of the examples. Each setting is also an attribute.

    The units have G = c = 1, so radii, times and masses are all lengths, in any one unit that you like. The
    field has no unit. Below, b stands for `radius`.

    {settings}

    Raises:
        ValueError: If a value is bad, or two do not go together. The message starts with the setting's name.

    Example:
        >>> import collapse_lab as cl
        >>> pulse = cl.Problem(profile="gaussian", amplitude=0.003, steepness=0.7, center=8, radius=20)
        >>> pulse.replace(amplitude=0.001).amplitude
        0.001
    """

    if not TYPE_CHECKING:  # a type checker sees the settings as the arguments

        @wraps(Settings.__init__)
        def __init__(self, **given: Any) -> None:
            Settings.__init__(self, **given)
            if _needs_inference(self, given):
                change = _EXAMPLE_1.changed(given)
                vars(self).update(vars(change.problem))
                show_warnings(change.cautions_for_python(Importance.LOSS))
                return
            overruled = self._overrule(given)
            with remedies_tried_by(lambda more: Problem._of(given | more).check_can_run()):
                self._check_parts()
            # A script that spells out every setting has not chosen those that its profile leaves unused.
            chosen = given.keys() - ({"steepness", "center"} if "profile" in given else set())
            show_warnings([*overruled, *self._idle_for_python(chosen)])

    @classmethod
    def _of(cls, values: Mapping[str, Any]) -> Self:
        """Make a problem of exactly these values, without applying any rule or showing any warning."""
        problem = cls.__new__(cls)
        Settings.__init__(problem, **values)
        problem._overrule({})
        problem._check_parts()
        return problem

    def _overrule(self, given: Mapping[str, Any]) -> list[LabWarning]:
        """Let the edges decide the number of cells, and a slice the open boundary.

        Say so if those were given.
        """
        sentences = []
        if self.edges is not None:
            cells = SETTINGS["cells"].type.checked("cells", len(self.edges) - 1)
            if given.get("cells", cells) != cells:
                sentences.append(f"cells has no effect beside edges, which make {cells} of them.")
            object.__setattr__(self, "cells", cells)
        if self.slice != "cone" and not self.open:
            if "open" in given:
                sentences.append(
                    f"open=False has no effect beside slice {self.slice!r}, which lies in open space."
                )
            object.__setattr__(self, "open", True)
        return [LabWarning(Concern.IDLE_SETTING, sentence) for sentence in sentences]

    def _check_parts(self) -> None:
        for part in ("matter", "data", "mesh", "boundary"):
            getattr(self, part)  # each checks itself as it is made

    def __getstate__(self) -> dict[str, Any]:
        """Send only the settings to another process, which makes the parts again."""
        return values_of(self)

    @override
    def tobytes(self) -> bytes:
        if callable(self.inflow):
            return super().tobytes()
        return repr(self).encode() + (self.table.tobytes() if self.table else b"")

    @cached_property
    def matter(self) -> Matter:
        return matter_of(self)

    @cached_property
    def data(self) -> InitialData:
        return InitialData(self, self.matter)

    @cached_property
    def mesh(self) -> BaseMesh:
        return BaseMesh(self)

    @cached_property
    def boundary(self) -> Boundary:
        return boundary_of(self, self.data, self.matter)

    def limit(self, name: str) -> Limit:
        """Return the range of a setting, given the profile and the radius."""
        setting = SETTINGS[name]
        return self.data.limit(name) if setting.part is Part.DATA else setting.limit(self.radius)

    @public
    def uses(self, name: str) -> bool:
        """Return whether the data, the inflow or the potential depend on a setting.

        Args:
            name: "amplitude", "steepness", "center" or "coupling".
        """
        if name == "coupling":
            return uses_coupling(self)
        return self.data.uses(name) or (
            isinstance(self.inflow, str) and name in parse_inflow(self.inflow).uses
        )

    @property
    def extent(self) -> Extent:
        """How far the data reach, and how much of their mass lies beyond b."""
        return self.data.extent

    @property
    def first_cone(self) -> FirstCone | None:
        """The light cone that data on a slice are carried to, or None. Data without one are refused."""
        with remedies_tried_by(self._attempt):
            return self.data.first_cone

    @public
    def initial_u_tilde(self, r: Any) -> Array:
        """Return the scalar field ũ on the light cone t = 0.

        Args:
            r: A radius, or an array of radii.

        Returns:
            An array of the same shape. It is in the paper's convention, whatever `field` is.
        """
        with remedies_tried_by(self._attempt):
            return self.data.field_on_cone(np.asarray(r, float))[0]

    @public
    def initial_u(self, r: Any) -> Array:
        """Return u = d(r ũ)/dr, which the scheme evolves, on the light cone t = 0.

        Args:
            r: A radius, or an array of radii.

        Returns:
            An array of the same shape.
        """
        with remedies_tried_by(self._attempt):
            return self.data.u_on_cone(np.asarray(r, float))

    def check_boundary_for_matter(self) -> None:
        """Refuse a boundary that means nothing for the matter."""

        def share_at_b() -> float:
            largest = np.abs(self.initial_u_tilde(np.linspace(0, self.radius, 400))).max()
            return float(abs(self.initial_u(self.radius)) / largest) if largest else 0.0

        self.matter.charge.check_boundary(self.boundary, share_at_b, self.data.wider_radius)

    def check_can_run(self) -> None:
        """Refuse a problem that is well formed, but cannot be started.

        These checks wait for the run because they take a moment, and so that the page can show such a problem
        beside its remedies.
        """
        with remedies_tried_by(self._attempt):
            self.check_boundary_for_matter()
            self.data.check_first_cone(self.boundary.layer_start if self.boundary.is_open else self.radius)

    def _attempt(self, changes: dict[str, Any]) -> None:
        self.varied(**changes).check_can_run()

    def with_working_remedies(self, warning: LabWarning) -> LabWarning:
        """Return a warning about this problem with only those of its remedies that lead to one that runs."""
        return with_working_remedies(warning, self._attempt)

    def idle_settings(self, given: Collection[str]) -> dict[str, LabWarning]:
        """Return a warning for each setting that has no effect. `given` names those that the user chose."""
        unused = [name for name in ("steepness", "center") if name in given and not self.uses(name)]
        idle = idle_data_settings(self, unused) | idle_matter_settings(self, self.matter, given)
        idle |= idle_mesh_settings(self, "tolerance" in given)
        return {name: self.with_working_remedies(warning) for name, warning in idle.items()}

    def _idle_for_python(self, given: Collection[str]) -> list[LabWarning]:
        """Warn of given settings without effect, except the tolerance, which a study may yet use."""
        return [each for name, each in self.idle_settings({*given} - {"tolerance"}).items() if name in given]

    def changed(
        self,
        changes: Mapping[str, Any],
        *,
        starting_values: Mapping[str, Any] | None = None,
        before_table: "Problem | None" = None,
    ) -> "Change":
        """Apply a change, and return the new problem with everything else that had to change.

        changes.py has the rules. `starting_values` are those that a newly chosen profile brings with it.
        `before_table` is the problem as it was before a table with momenta put it on a slice.
        """

        def attempt(more: dict[str, Any]) -> None:
            again = self.changed(
                {**changes, **more}, starting_values=starting_values, before_table=before_table
            )
            again.problem.check_can_run()

        draft = Draft(self, changes, before_table)
        draft.start_from(starting_values or {})
        apply_rules(draft)
        with remedies_tried_by(attempt):
            if draft.asked.get("open") is False and draft.values["slice"] != "cone":
                check_slice_is_open(Settings(**draft.values))
            problem = Problem._of(draft.values)
        overruled = problem._overrule(draft.asked)
        return Change(problem, tuple(changes), (*draft.adjustments.values(),), (*overruled, *draft.notes))

    def varied(self, **changes: Any) -> "Problem":
        """Return a changed copy without any warning, for the lab's own variations of a problem."""
        return self.changed(changes).problem

    @public
    def replace(self, **changes: Any) -> "Problem":
        """Return a copy with some settings changed, and warn of any others that had to change.

        A new formula, table or drawing selects its profile. Unless they are given too, the amplitude becomes
        1 where it only scales the new data, and the radius becomes a new table's last r. `open` and `mirror`
        each switch the other off. A momentum, or a table with one, selects the areal slice, and a slice
        selects open space.

        Args:
            **changes: The new values, under the names that `Problem` takes.
        """
        change = self.changed(changes)
        show_warnings(change.cautions_for_python(Importance.NEW_START))
        return change.problem

    def in_open_space(self) -> "Problem":
        """Return the same data with no boundary."""
        return self.varied(**OPEN_SPACE)


Problem.__doc__ = inspect.cleandoc(Problem.__doc__ or "").format(settings=described_as_arguments())


class Change(NamedTuple):
    """The outcome of `Problem.changed`."""

    problem: Problem
    asked: tuple[str, ...]  # the names of the settings that were given
    adjustments: tuple[Adjustment, ...]  # the other settings that had to change
    notes: tuple[LabWarning, ...]  # on settings that were overruled, or kept where that may surprise

    def cautions(self, least: Importance) -> list[LabWarning]:
        """Return a warning for each reason why settings of at least this importance have changed."""
        by_reason: dict[str, list[Adjustment]] = {}
        for each in self.adjustments:
            if each.importance >= least:
                by_reason.setdefault(each.reason, []).append(each)
        adjusted = [
            LabWarning(
                Concern.ADJUSTED,
                reason,
                quiet=all(each.importance < Importance.LOSS for each in group),
                adjustments=(*group,),
            )
            for reason, group in by_reason.items()
        ]
        return [*adjusted, *map(self.problem.with_working_remedies, self.notes)]

    def cautions_for_python(self, least: Importance) -> list[LabWarning]:
        """Return those warnings, and one for each setting that was given and has no effect."""
        return [*self.cautions(least), *self.problem._idle_for_python(self.asked)]


def _needs_inference(settings: Settings, given: Mapping[str, Any]) -> bool:
    """Return whether own data or a momentum were given without the profile or the slice that they select."""
    has_own_data = any(getattr(settings, name) is not None for name in OWN_DATA)
    return (has_own_data and "profile" not in given) or (
        settings.momentum is not None and "slice" not in given
    )


def offers_remedies(check: Callable[[Problem], Result]) -> Callable[[Problem], Result]:
    """Have the refusals of a study's check offer only those remedies with which that study starts."""

    @wraps(check)
    def checked(problem: Problem) -> Result:
        def attempt(changes: dict[str, Any]) -> None:
            check(changed := problem.varied(**changes))
            changed.check_can_run()

        with remedies_tried_by(attempt):
            return check(problem)

    return checked


_EXAMPLE_1 = Problem()
