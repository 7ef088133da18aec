"""The output of someone's own code beside the lab's: its errors, its orders, and any usual slip."""

import math
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...common.arrays import Array
from ...common.display import Displayed
from ...common.text import study_table
from ...model.assumptions import problem_warnings
from ...model.cautioned import Cautioned
from ...model.conventions import FIELD_CONVENTIONS, FIELD_FACTORS
from ...model.descriptions import describe_data
from ...model.problem import Problem
from ...model.profiles.table import Table
from ...model.profiles.table_file import Columns, Source, read_history, read_table
from ...model.settings import LIMITS
from ...model.spacelike.momentum import is_formula, is_ingoing
from ...model.warnings import Concern, LabWarning
from ..trial import opening_warnings, with_meant_boundary
from .moment import SlicedRun

MOST_FILES = 8
_LEAST_ORDER, _LARGEST_LONE_ERROR = 0.5, 0.02  # the second is a share of the field, if there is one file
_LAB_ERROR = 1e-6  # of the field's size: smaller errors may be the lab's own
_FITS, _CONVERGES = 0.1, 1.7  # the share of the error that a slip may leave, or its fall to the finest grid

Expected = Callable[[Array], Array]  # the lab's field at some radii or times, with NaN where it is not known


class Slip(NamedTuple):
    """A usual misunderstanding, and what the field would be if the code had made it."""

    name: str
    sentence: str
    expected: Expected


@dataclass(frozen=True, eq=False)
class Comparison(Displayed, Cautioned):
    """What `compare` found. The tuples follow the order of the files.

    Attributes:
        problem: The settings that were used.
        tau: The time of the profiles on the centre's clock, or None for histories of the central field.
        names: The names of the files.
        spacings: The mean distance between the rows of each.
        errors: The root-mean-square difference of each file's field from the lab's.
        largest_errors: The largest difference.
        orders: The order of convergence from each file to the next, so there is one fewer of these.
        places: The radii or times of each file's rows.
        differences: The file's field minus the lab's at each of those.
        slip: A word for the misunderstanding that explains the errors, or None if there is none that fits.
        verdict: What the errors mean, in a sentence or two.
        failure: Why there is no result, or None.
        seconds: How long the study took.
    """

    problem: Problem = field(repr=False)
    tau: float | None
    names: tuple[str, ...]
    spacings: tuple[float, ...] = ()
    errors: tuple[float, ...] = ()
    largest_errors: tuple[float, ...] = ()
    orders: tuple[float | None, ...] = ()
    places: tuple[Array, ...] = field(default=(), repr=False)
    differences: tuple[Array, ...] = field(default=(), repr=False)
    slip: str | None = None
    verdict: str = ""
    failure: str | None = None
    seconds: float = 0.0
    cautions: tuple[LabWarning, ...] = field(default=(), repr=False)

    def __str__(self) -> str:
        lines = [("data", describe_data(self.problem))]
        for name, error, order in zip(self.names, self.errors, (None, *self.orders), strict=False):
            lines.append((name, f"error {error:.3e}" + ("" if order is None else f", order {order:.2f}")))
        return study_table(
            [*lines, *[("verdict", self.verdict)] * bool(self.verdict)], self.failure, self.seconds
        )


def _root_mean_square(places: Array, values: Array) -> float:
    """Return it over the rows that have a value, each weighted by its spacing. It is NaN without any."""
    weights = np.gradient(places)[known := np.isfinite(values)]
    return math.sqrt(np.sum(weights * values[known] ** 2) / weights.sum()) if known.any() else math.nan


class _Lab:
    """What the lab expects of one kind of output. Each run is made only once, and only if it is needed."""

    def __init__(self, problem: Problem, tau: float | None, latest: float) -> None:
        self.problem, self.tau, self.latest = problem, tau, latest
        self.moments = cache(lambda problem: SlicedRun(problem, latest))
        self.cautions: tuple[LabWarning, ...] = ()
        self.failure: str | None = None

    def expected(self, problem: Problem, *, far_clock: bool = False) -> Expected:
        """Return the field in a problem's own convention, with times on either clock."""

        def values(places: Array) -> Array:
            moments, times = self.moments(problem), places if self.tau is None else np.array([self.tau])
            taus = moments.taus_at(times) if far_clock else times
            if self.tau is None:
                return moments.central_field(taus) / FIELD_FACTORS[problem.field]
            found = moments.at(float(taus[0]), places) if np.isfinite(taus[0]) else None
            if found and problem == self.problem and not far_clock:
                self.cautions, self.failure = found.cautions, found.failure
            return found.field if found and not found.failure else np.nan * places

        return values

    def slips(self) -> Iterator[Slip]:
        """Yield the usual misunderstandings, beginning with those that need no further run."""
        problem, own = self.problem, self.expected(self.problem)
        yield Slip("sign", "Your field has the opposite sign.", lambda places: -own(places))
        if self.tau is not None:
            yield Slip("times_r", "Your column holds r times the field.", lambda r: r * own(r))
        others = {name: words for name, words in FIELD_CONVENTIONS.items() if name != problem.field}
        for name, words in others.items():
            factor = FIELD_FACTORS[problem.field] / FIELD_FACTORS[name]
            sentence = (
                f"Your column holds {words}, while the data are given as {FIELD_CONVENTIONS[problem.field]}."
            )
            yield Slip("output_normalisation", sentence, lambda places, factor=factor: factor * own(places))  # type: ignore[misc]
        sentence = (
            "Your time is that of a clock far away, where your lapse is 1. The lab's is the centre's proper "
            "time, which is the integral of the lapse at the centre."
        )
        yield Slip("clock", sentence, self.expected(problem, far_clock=True))
        if self.tau is not None:
            yield Slip(
                "cone", "Your profile lies on an outgoing light cone, not on a moment of time.", self._on_cone
            )
        for name, words in others.items():
            sentence = f"Your code takes the field to be {words}, which is field={name!r} here."
            yield Slip("normalisation", sentence, self.expected(other := problem.varied(field=name)))
            both = f"{sentence} Its time is also that of a clock far away, and not the centre's."
            yield Slip("normalisation_and_clock", both, self.expected(other, far_clock=True))
        if problem.data.given_momentum.values(np.linspace(0, problem.radius, 200)).any() and not is_ingoing(
            problem.momentum
        ):
            yield Slip("momentum_sign", "Your momentum has the opposite sign.", self._reversed)

    def _on_cone(self, r: Array) -> Array:
        return self.moments(self.problem).field_on_cone(self.latest, r) / FIELD_FACTORS[self.problem.field]

    def _reversed(self, places: Array) -> Array:
        text = self.problem.momentum or "Pi"
        formula, mark, names = text.partition(";")
        negated = f"-({formula}){mark}{names}" if is_formula(text) else f"-{text}".replace("--", "")
        return self.expected(self.problem.varied(momentum=negated))(places)


def _slip_that_fits(lab: _Lab, finest_first: list[Table], error: float) -> Slip | None:
    """Return the slip that leaves the smallest error, if that is far smaller or now converges."""
    best, least, tables = None, error / 2, finest_first[:2]
    places = np.unique(np.concatenate([table.r for table in tables]))
    for slip in lab.slips():
        try:
            expected = slip.expected(places)
        except ValueError:  # with that slip, the data could not even be run
            continue
        left, *coarser = (
            _root_mean_square(np.array(table.r), table.u_tilde - expected[places.searchsorted(table.r)])
            for table in tables
        )
        if left < least and (left < _FITS * error or any(each > _CONVERGES * left for each in coarser)):
            best, least = slip, left
    return best


def _verdict(lab: _Lab, found: Comparison, tables: list[Table]) -> tuple[str | None, str]:
    """Return the name of any slip, and a sentence on the finest file."""
    by_spacing = (
        np.argsort(found.spacings, kind="stable")
        if len({*found.spacings}) > 1
        else np.arange(len(tables))[::-1]
    )
    finest, error = tables[by_spacing[0]], found.errors[by_spacing[0]]
    size = _root_mean_square(np.array(finest.r), np.array(finest.u_tilde))
    if error <= _LAB_ERROR * size:
        return None, "Your code agrees with the lab as closely as the lab can tell."
    if len(tables) == 1 and error <= _LARGEST_LONE_ERROR * size:
        return (
            None,
            f"The error is {error / size:.2%} of the field. Give more resolutions to measure its order.",
        )
    if len(tables) > 1 and (order := _order(found, *by_spacing[1::-1]) or 0) >= _LEAST_ORDER:
        return (
            None,
            f"Your code converges to the lab's solution, with the order {order:.1f} on its finest grids.",
        )
    trouble = "The errors do not converge." if len(tables) > 1 else "The error is large."
    if slip := _slip_that_fits(lab, [tables[index] for index in by_spacing], error):
        return slip.name, f"{trouble} One of the usual slips fits: {slip.sentence}"
    return None, f"{trouble} None of the usual slips fits, so look at where the error lies."


def _order(found: Comparison, first: int, second: int) -> float | None:
    ratio = found.spacings[first] / found.spacings[second]
    ratio = 2.0 if math.isclose(ratio, 1, rel_tol=0.01) else ratio
    errors = found.errors[first], found.errors[second]
    return math.log(errors[0] / errors[1], ratio) if all(errors) else None


def _read(name: str, source: Source | Table, columns: Columns, *, is_history: bool) -> Table:
    try:
        return (
            source
            if isinstance(source, Table)
            else (read_history if is_history else read_table)(source, columns)
        )
    except ValueError as error:
        hint = " Without tau, a file is read as the field at the centre over time." * is_history
        raise ValueError(
            f"{name}: {error}{'.' * (hint != '' and not str(error).endswith('.'))}{hint}"
        ) from None


def _notes_on(found: Comparison, tables: list[Table]) -> Iterator[LabWarning]:
    """Say how the files were read, and which of their rows could not be compared."""
    for note in dict.fromkeys(note for table in tables for note in table.notes):
        yield LabWarning(Concern.READING, note, quiet=True)
    if any(math.isclose(*pair, rel_tol=0.01) for pair in pairwise(found.spacings)):
        sentence = "Two files have equally spaced rows, so the second's grid is taken to be twice as fine."
        yield LabWarning(Concern.READING, sentence)
    if unknown := [
        places[np.isnan(each)][0]
        for places, each in zip(found.places, found.differences, strict=True)
        if np.isnan(each).any()
    ]:
        first = f"{'τ' if found.tau is None else 'r'} = {min(unknown):.5g}"
        sentence = f"The rows from {first} on are left out, since the lab has no value there."
        yield LabWarning(Concern.READING, sentence)


def compare(
    problem: Problem,
    files: Iterable[Source | Table] | Mapping[str, Source | Table],
    *,
    tau: float | None = None,
    columns: Columns = None,
) -> Comparison:
    """Measure the error of your own code, and its order of convergence.

    If the errors do not converge, this tries the usual slips, such as another normalisation, sign or clock.

    Args:
        problem: The data that your code was given. Its `field` is also the convention of your output.
        files: Your output at up to eight resolutions, as paths, contents or tables. A dict gives them names.
        tau: The centre's proper time at which the files give the field against the areal radius. Without
            it, they give the field at the centre against that time.
        columns: The columns of the radius or the time, and of the field, if the header does not tell.

    Returns:
        The errors, the orders and a verdict. Its `plot` shows where each error lies.

    Example:
        >>> import numpy as np
        >>> import collapse_lab as cl
        >>> pulse = cl.preset(formula="0.1 exp(-((r-6)/1.2)^2)", slice="areal")
        >>> r = np.linspace(0, 12, 121)
        >>> mine = cl.Table(r, -cl.moment(pulse, tau=5, radii=r).field)
        >>> cl.compare(pulse, [mine], tau=5).slip
        'sign'
    """
    began, tau = time.perf_counter(), None if tau is None else LIMITS["t_end"].checked("tau", tau)
    if isinstance(files, str | bytes | os.PathLike | Table):
        files = [files]
    named = (
        [*files.items()]
        if isinstance(files, Mapping)
        else [
            (os.fspath(each) if isinstance(each, str | os.PathLike) else f"file {number}", each)
            for number, each in enumerate(files, 1)
        ]
    )
    if not 0 < len(named) <= MOST_FILES:
        raise ValueError(f"files must be 1 to {MOST_FILES}, not {len(named)}")
    tables = [_read(name, each, columns, is_history=tau is None) for name, each in named]
    asked, problem = problem, with_meant_boundary(problem)
    lab = _Lab(problem, tau, max(table.r[-1] for table in tables) if tau is None else tau)
    places = tuple(np.array(table.r) for table in tables)
    everywhere = np.unique(np.concatenate(places))
    expected = lab.expected(problem)(everywhere)
    differences = tuple(
        table.u_tilde - expected[everywhere.searchsorted(own)]
        for table, own in zip(tables, places, strict=True)
    )
    found = Comparison(problem, tau, tuple(name for name, _ in named))
    cautions = [*problem_warnings(problem), *opening_warnings(asked), *lab.cautions]
    if any(np.isfinite(each).sum() < 2 for each in differences):
        failure = lab.failure or "The lab has no value at the rows of these files."
        size = _root_mean_square(places[-1], np.array(tables[-1].u_tilde))
        if slip_found := _slip_that_fits(lab, tables[::-1], size):  # which may be why there is none
            failure, found = f"{failure} {slip_found.sentence}", replace(found, slip=slip_found.name)
        found = replace(found, failure=failure)
    else:
        found = replace(
            found,
            places=places,
            differences=differences,
            spacings=tuple(float(np.diff(own).mean()) for own in places),
            errors=tuple(map(_root_mean_square, places, differences)),
            largest_errors=tuple(float(np.nanmax(np.abs(each))) for each in differences),
        )
        found = replace(found, orders=tuple(_order(found, *pair) for pair in pairwise(range(len(tables)))))
        slip, verdict = _verdict(lab, found, tables)
        found, cautions = replace(found, slip=slip, verdict=verdict), [*cautions, *_notes_on(found, tables)]
    return replace(found, seconds=time.perf_counter() - began, cautions=tuple(cautions))
