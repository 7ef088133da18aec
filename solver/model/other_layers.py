"""Problems whose absorbing layer is not the usual one, which no setting can ask for."""

from functools import cached_property

from .boundaries.absorbing_layer import AbsorbingLayer
from .boundaries.boundary import Boundary
from .problem import Problem
from .settings import values_of


class _WithLayerFurtherOut(Problem):
    @cached_property
    def boundary(self) -> Boundary:
        usual = super().boundary
        return usual.further_out() if isinstance(usual, AbsorbingLayer) else usual


class _WithThinLayer(Problem):
    @cached_property
    def boundary(self) -> Boundary:
        usual = super().boundary
        return usual.thinner() if isinstance(usual, AbsorbingLayer) else usual


def with_layer_further_out(problem: Problem) -> Problem:
    """Return the problem with more room before any absorbing layer, to see whether that matters."""
    return _WithLayerFurtherOut._of(values_of(problem))


def with_thin_layer(problem: Problem) -> Problem:
    """Return the problem with any absorbing layer near and thin, which is good only for a preview."""
    return _WithThinLayer._of(values_of(problem))
