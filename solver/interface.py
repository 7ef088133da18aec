"""The functions that a Python user calls. Each gives its results their warnings, and shows those once.

The page and the command call the functions behind these instead, and word the same warnings in their own
terms.
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from .model.assumptions import problem_warnings
from .model.problem import Problem
from .model.python_warnings import show_warnings
from .model.warnings import Concern, LabWarning
from .runs import evolution
from .runs.snapshot import Snapshot
from .studies import grid, inside, sky
from .studies.boundary_effect import boundary_effect_on_run, boundary_effect_on_threshold, data_touch_boundary
from .studies.critical import steering, threshold
from .studies.critical.findings import Threshold
from .studies.method import convergence
from .studies.moments import comparison
from .studies.moments import moment as one_moment
from .studies.signal import measurement
from .studies.trial import for_study, opening_warnings

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def _to_show(result: Any) -> list[LabWarning]:
    """Return a result's warnings, and the reason why it has failed if it has."""
    failure = getattr(result, "failure", None)
    return [*result.cautions, *([LabWarning(Concern.STOPPED, failure)] if failure else [])]


def _announced(
    results: Iterable[Result], to_show: Callable[[Result], Sequence[LabWarning]] = _to_show
) -> Generator[Result, None, None]:
    """Pass the results on, and show each kind of warning with the first result that has it."""
    shown: set[Concern] = set()
    for result in results:
        fresh = [each for each in to_show(result) if each.kind not in shown]
        shown.update(each.kind for each in fresh)
        show_warnings(fresh)
        yield result


def _announcing(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def announcing(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        show_warnings(_to_show(result := function(*arguments, **options)))
        return result

    return announcing


def _checked(last: Snapshot, check_boundary: bool | None = None) -> Snapshot:
    """Return a run's last snapshot with the effect of its boundary, if that is to be measured."""
    if not last.stop or not (data_touch_boundary(last.problem) if check_boundary is None else check_boundary):
        return last
    return replace(last, _boundary_effect=tuple(boundary_effect_on_run(last)))


def _announcing_run(
    function: Callable[Arguments, Iterator[Snapshot]],
) -> Callable[Arguments, Iterator[Snapshot]]:
    @wraps(function)
    def announcing(*arguments: Arguments.args, **options: Arguments.kwargs) -> Iterator[Snapshot]:
        return _announced(map(_checked, function(*arguments, **options)))

    return announcing


evolve, resume = _announcing_run(evolution.evolve), _announcing_run(evolution.resume)
look_inside, trace_sky = _announcing(inside.look_inside), _announcing(sky.trace_sky)
moment, compare = _announcing(one_moment.moment), _announcing(comparison.compare)


@_announcing
def solve(problem: Problem, *, check_boundary: bool | None = None) -> Snapshot:
    """Run a problem to its end time.

    Args:
        problem: What to solve.
        check_boundary: Whether to measure what the boundary does to the result. The run is then repeated in
            open space, or with an absorbing layer further away, and a warning says if the result moves.
            By default that is done only where your own data reach a fixed inflow.

    Returns:
        The last snapshot. If the run met a limit and ended early, its `stop` says why.

    Example:
        >>> import collapse_lab as cl
        >>> print(cl.solve(cl.preset("shell", amplitude=0.002)).fate)
        disperses
        >>> print(cl.solve(cl.preset("shell", amplitude=0.003)).fate)
        collapses
    """
    return _checked(evolution.solve(problem), check_boundary)


def _on_adaptive_mesh(problem: Problem) -> tuple[Problem, list[LabWarning]]:
    """Return a problem that a study can run, and a note if that is not the one that was given."""
    if problem.adaptive:
        return problem, []
    sentence = (
        "No uniform mesh can resolve this study, so it takes the mesh and the end time that for_study gives."
    )
    return for_study(problem), [LabWarning(Concern.ADJUSTED, sentence, quiet=True)]


def _carrying(results: Iterable[Result], cautions: Sequence[LabWarning]) -> Iterator[Result]:
    return (replace(result, cautions=tuple(cautions)) for result in results)  # type: ignore[type-var]


def find_threshold(
    problem: Problem,
    *,
    digits: int = threshold.DEFAULT_DIGITS,
    scaling: bool = False,
    check_boundary: bool | None = None,
    vary: str = "amplitude",
    between: Sequence[float] = (),
) -> Iterator[Threshold]:
    """Find the amplitude, or the value of another setting, at which collapse begins.

    A massive field can collapse at any later time, so its threshold is that of a collapse by the end time.

    Args:
        problem: The family of data. An adaptive problem keeps its own mesh and end time, and any other gets
            those of `for_study`.
        digits: How many digits of the threshold to find, from 1 to 13.
        scaling: Whether to find the threshold's type, and then its laws. For type II those are the exponent γ
            and the period Δ, from 13 digits. For type I they are the mass gap and the growth rate, from 8.
        check_boundary: Whether to measure what the boundary does to the threshold, as in `solve`.
        vary: The setting to vary, which can be any real number of the data or the matter, or the inflow.
        between: Two values of it, one on each side. Without them, the search starts from the problem's own.

    Yields:
        What is known after each run, so the last result is the answer.

    Example:
        >>> import collapse_lab as cl
        >>> *_, found = cl.find_threshold(cl.for_study(cl.preset("example3")), digits=5)
        >>> print(f"{found.amplitude:.6f}")
        0.002233
    """
    problem, notes = _on_adaptive_mesh(problem)
    search = threshold.find_threshold(problem, digits=digits, scaling=scaling, vary=vary, between=between)

    def results() -> Iterator[Threshold]:
        for found in _carrying(search, notes + problem_warnings(problem)):
            yield found
        is_checked = data_touch_boundary(problem) if check_boundary is None else check_boundary
        if is_checked and (effect := boundary_effect_on_threshold(problem, found)):
            yield replace(found, cautions=(*found.cautions, *effect))

    return _announced(results())


def follow_echoes(
    problem: Problem, *, count: int = steering.DEFAULT_COUNT, found: Threshold | None = None
) -> Iterator[steering.Steering]:
    """Hold a run on the critical solution, and measure the exponent γ and the period Δ to many digits.

    Args:
        problem: The family of data. Its mesh is treated as in `find_threshold`.
        count: How many echoes to follow, from 2 to 10,000.
        found: The family's threshold, if you have it to 12 digits already. Otherwise it is found first.

    Yields:
        What is known after each echo, so the last result is the answer.
    """
    problem, notes = _on_adaptive_mesh(problem)
    results = steering.follow_echoes(problem, count=count, found=found)
    return _announced(_carrying(results, notes + problem_warnings(problem)))


def measure_signal(problem: Problem) -> Iterator[measurement.Signal]:
    """Measure what reaches a distant observer: the final mass, the ringdown and the tail.

    The run takes place in open space, and the study chooses its own end time and fitting windows.

    Args:
        problem: The data, without a mirror or an inflow. Its mesh is treated as in `find_threshold`.

    Yields:
        What is known as the run goes on, so the last result is the answer.

    Example:
        >>> import collapse_lab as cl
        >>> *_, heard = cl.measure_signal(cl.preset("shell"))
        >>> print(f"{heard.omega_real:.4f} {heard.tail_exponent:.1f}")
        0.1105 -2.0
    """
    problem, notes = _on_adaptive_mesh(problem)
    results = measurement.measure_signal(problem)
    return _announced(
        _carrying(results, notes + problem_warnings(problem.in_open_space()) + opening_warnings(problem))
    )


@wraps(convergence.converge)
def converge(problem: Problem, **options: Any) -> Iterator[convergence.ConvergencePoint]:
    results, cautions = convergence.converge(problem, **options), problem_warnings(problem)
    for name in (name for name in ("adaptive", "edges", "dt") if getattr(problem, name)):
        sentence = f"{name} has no effect on a convergence study, which chooses its own meshes and steps."
        cautions.append(LabWarning(Concern.IDLE_SETTING, sentence))
    return _announced(_carrying(results, cautions))


@wraps(grid.sweep)
def sweep(
    problem: Problem, amplitudes: Sequence[float], steepnesses: Sequence[float], **options: Any
) -> Generator[grid.SweepPoint, None, None]:
    def to_show(point: grid.SweepPoint) -> list[LabWarning]:
        """Only the widest data are surveyed for what the boundary cuts off, since that takes a while."""
        return point.cautions if point.steepness_index == widest else point.trial.run_cautions

    widest = min(range(len(steepnesses)), key=steepnesses.__getitem__, default=0)
    with closing(grid.sweep(problem, amplitudes, steepnesses, **options)) as points:
        yield from _announced(points, to_show)
