"""The ways in which a run can turn out, and in which it can end."""

from enum import StrEnum

from ..model.limits import MAX_ADAPTIVE_CELLS, MAX_STEPS
from ..scheme.kernels.refinement import MAX_DEPTH

RESOLVED_MASS_ERROR = 1e-3  # the largest relative error of the mass at which a run is trusted


class Fate(StrEnum):
    """What becomes of the field, as far as a snapshot can tell. Each member is also a string.

    Attributes:
        COLLAPSES: A black hole is forming.
        DISPERSES: The field has passed through the centre, and is leaving for good.
        UNDECIDED: It is too early to tell, or the run is not resolved.
        BOUND: A massive field holds together by its own gravity. It may yet collapse.
    """

    COLLAPSES = "collapses"
    DISPERSES = "disperses"
    UNDECIDED = "undecided"
    BOUND = "bound"

    @property
    def is_final(self) -> bool:
        """Whether a longer run could not change it."""
        return self in (Fate.COLLAPSES, Fate.DISPERSES)


class Stop(StrEnum):
    """Why a run ended. Each member is also a string.

    Attributes:
        FINISHED: The run reached its end time.
        DECIDED: A study stopped the run as soon as its outcome was known.
        CELL_LIMIT: The adaptive mesh needed too many cells.
        DEPTH_LIMIT: A cell had been halved as often as it can be.
        PRECISION_LIMIT: The front at the horizon became too thin for floating-point numbers.
        STEP_LIMIT: The run took too many time steps.
        OVERFLOW: The field outgrew floating-point numbers.
        POTENTIAL_LIMIT: The field reached a size at which its potential is negative, or is not known.
        TRAPPED_DATA: The data of a study's run were trapped from the start. A single such run is refused.
    """

    FINISHED = "finished"
    DECIDED = "decided"
    CELL_LIMIT = "cell_limit"
    DEPTH_LIMIT = "depth_limit"
    PRECISION_LIMIT = "precision_limit"
    STEP_LIMIT = "step_limit"
    OVERFLOW = "overflow"
    POTENTIAL_LIMIT = "potential_limit"
    TRAPPED_DATA = "trapped_data"

    @property
    def message(self) -> str:
        """The reason as a sentence."""
        return _STOP_MESSAGES[self]


_STOP_MESSAGES = {
    Stop.FINISHED: "The run reached its end time.",
    Stop.DECIDED: "The run stopped as soon as its outcome was known.",
    Stop.CELL_LIMIT: f"The mesh needs more than {MAX_ADAPTIVE_CELLS} cells: "
    "raise the degree or loosen the tolerance.",
    Stop.DEPTH_LIMIT: f"A cell has been halved {MAX_DEPTH} times, which is the limit: "
    "nothing finer can be followed.",
    Stop.PRECISION_LIMIT: "The front is now too thin for floating-point numbers to follow any further.",
    Stop.STEP_LIMIT: f"The run took its limit of {MAX_STEPS:,} steps: "
    "use larger cells or an earlier end time.",
    Stop.OVERFLOW: "The field outgrew floating-point numbers: use weaker data or a finer mesh.",
    Stop.POTENTIAL_LIMIT: "The field has grown to where its potential cannot be followed.",
    Stop.TRAPPED_DATA: "The data are trapped from the start, so there is no first cone.",
}
