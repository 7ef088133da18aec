"""What every result has: the warnings that go with it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..common.documented import Documented, public
from .terms import PYTHON_TERMS
from .warnings import LabWarning


class Cautioned(Documented):
    """Gives a result its `warnings`. The result itself supplies them as data, under the name `cautions`."""

    if TYPE_CHECKING:  # a subclass can have this as a field or as a property

        @property
        def cautions(self) -> Sequence[LabWarning]: ...

    @property
    @public
    def warnings(self) -> list[str]:
        """What this result takes for granted and what cannot be trusted in it, as sentences."""
        return [PYTHON_TERMS.warning(each) for each in self.cautions]
