"""The mesh that a problem asks for: its cells at the start, and how long it is to be advanced."""

import numpy as np

from ..common.arrays import Array
from .limits import MAX_ADAPTIVE_CELLS, MAX_STEPS
from .refusals import Refusal
from .settings import SETTINGS, Part, Settings, check_relative_limits
from .warnings import Concern, LabWarning, Remedy

_MOST_BASE_CELLS = MAX_ADAPTIVE_CELLS // 2  # so that an adaptive mesh has room to split them


class BaseMesh:
    """Checks the mesh's settings, and gives the cells from 0 to b that a run starts with."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        check_relative_limits(settings, Part.MESH)
        if (edges := settings.edges) and not (
            edges[0] == 0 and edges[-1] == settings.radius and (self.widths > 0).all()
        ):
            raise ValueError(f"edges must increase from 0 to the radius, {settings.radius:g}")
        self._check_can_adapt()
        self._check_work()

    def _check_can_adapt(self) -> None:
        """Refuse an adaptive mesh beside a setting that needs a uniform one."""
        settings, uniform = self._settings, Remedy("adaptive", False)
        if settings.adaptive and settings.degree == 0:
            sentence = (
                "degree must be at least 1 on an adaptive mesh, which splits cells by their higher modes."
            )
            raise Refusal(Concern.CONFLICT, sentence, uniform, Remedy("degree", 1))
        if settings.adaptive and settings.dt:
            sentence = "dt must be left out on an adaptive mesh, whose steps follow its cells."
            raise Refusal(Concern.CONFLICT, sentence, uniform, Remedy("dt", None))

    def _check_work(self) -> None:
        """Refuse a mesh that would take too many cells or too many steps."""
        settings = self._settings
        fewer_cells = Remedy("cells", SETTINGS["cells"].default)
        if settings.adaptive and settings.cells > _MOST_BASE_CELLS:
            sentence = f"cells must be at most {_MOST_BASE_CELLS} as the base of an adaptive mesh."
            raise Refusal(Concern.CONFLICT, sentence, fewer_cells)
        if settings.dt:
            if (steps := settings.t_end / settings.dt) > MAX_STEPS:
                sentence = (
                    f"dt = {settings.dt:g} would take {steps:.1e} steps, and the limit is {MAX_STEPS:.0e}."
                )
                raise Refusal(Concern.CONFLICT, sentence, Remedy("dt", None))
            return
        degree = settings.degree
        steps_in_flat_space = (
            settings.t_end * settings.cells / settings.radius * (degree + 1) * (degree + 2) / 5
        )
        # Once its fate is known, an adaptive mesh needs few cells however long it runs.
        if steps_in_flat_space > MAX_STEPS and (not settings.adaptive or settings.edges):
            sentence = (
                f"t_end = {settings.t_end:g} could take {steps_in_flat_space:.1e} steps on this mesh, and "
                f"the limit is {MAX_STEPS:.0e}."
            )
            raise Refusal(Concern.CONFLICT, sentence, fewer_cells, Remedy("adaptive", True))

    @property
    def edges(self) -> Array:
        settings = self._settings
        return (
            np.array(settings.edges)
            if settings.edges
            else np.linspace(0, settings.radius, settings.cells + 1)
        )

    @property
    def widths(self) -> Array:
        settings = self._settings
        return (
            np.diff(settings.edges)
            if settings.edges
            else np.full(settings.cells, settings.radius / settings.cells)
        )


def idle_mesh_settings(settings: Settings, given: bool) -> dict[str, LabWarning]:
    """Return a warning for a tolerance that is `given`, if it has no effect."""
    sentence = "The tolerance has no effect on a uniform mesh: it belongs to the adaptive mesh."
    is_idle = given and not settings.adaptive
    return {"tolerance": LabWarning(Concern.IDLE_SETTING, sentence, quiet=True)} if is_idle else {}
