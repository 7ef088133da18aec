"""What every question has: a key, and a way to its answer."""

import hashlib
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, dataclass_transform

from typing_extensions import override

from collapse_lab.solver import Problem
from collapse_lab.solver.model import FAMILIES, named_potential

from ..server.pools import LIVE_POOL, Pool
from .packets import deflated


def digest(*values: Any) -> str:
    """Return a short key that differs for different values."""
    parts = [value.tobytes() if hasattr(value, "tobytes") else value for value in values]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def has_own_data(problem: Problem) -> bool:
    """Return whether a visitor has brought more than numbers for the sliders."""
    has_formula = not isinstance(problem.inflow, float | None) or problem.momentum is not None
    has_formula |= problem.potential is not None and not named_potential(problem.potential)
    return problem.profile not in (*FAMILIES, "star") or has_formula or bool(problem.edges)


class Piece(NamedTuple):
    """The next part of an answer, while it is being computed."""

    packet: bytes
    result: Any = None  # what the packets so far were made from, for files and exact views
    is_draft: bool = False  # the next piece replaces it, and the finished answer has none


@dataclass_transform(frozen_default=True)
class Question:
    """Something that a page can ask for. Its fields are all that the answer depends on.

    A field without a repr concerns only the Python result, and not the packets.
    """

    pool: ClassVar[Pool] = LIVE_POOL
    needs_kernels: ClassVar[bool] = True
    takes_turns: ClassVar[bool] = False  # on a busy server, rather than crawl beside all the others

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)

    @cached_property
    def key(self) -> str:
        names = [each.name for each in fields(self) if each.repr]  # type: ignore[arg-type]
        return digest(type(self).__name__, *(getattr(self, name) for name in names))

    @property
    def is_storable(self) -> bool:
        return hasattr(self, "problem") and not has_own_data(self.problem)

    def pieces(self) -> Iterator[Piece]:
        """Compute the answer, and yield it piece by piece."""
        raise NotImplementedError

    def deflated_pieces(self) -> Iterator[Piece]:
        """Yield the pieces with their packets compressed."""
        return (piece._replace(packet=deflated(piece.packet)) for piece in self.pieces())

    def packets(self) -> Iterator[bytes]:
        """Yield the packets of the finished answer, which leaves out the drafts."""
        return (piece.packet for piece in self.deflated_pieces() if not piece.is_draft)


class Recomputed(Question):
    """The result behind a stored answer, which is only packets."""

    question: Question

    def __post_init__(self) -> None:
        object.__setattr__(self, "pool", self.question.pool)

    @override
    def pieces(self) -> Iterator[Piece]:
        yield Piece(b"", deque(self.question.pieces(), maxlen=1)[0].result)


class Given(Question):
    """An answer that is known already."""

    packet: bytes

    needs_kernels = False

    @override
    def pieces(self) -> Iterator[Piece]:
        yield Piece(self.packet)
