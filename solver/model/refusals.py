"""Refusals, and the search for remedies that really work.

The code that refuses a problem only suggests what might help, since it cannot know what else stands in the
way. Each suggestion is then tried. If it meets a further refusal, that one's suggestions are added to it. So
a remedy is offered only once it has led to a problem that runs.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from .terms import PYTHON_TERMS
from .warnings import OWN_CHOICE, Concern, LabWarning, Remedy

# Makes some changes to what the user has asked for, and raises a ValueError if the result would not run.
Attempt = Callable[[dict[str, Any]], object]

_MOST_ATTEMPTS, _MOST_OFFERED = 40, 2
_LAST_RESORT = Remedy("preset", "shell")  # which every lab takes, but which discards the user's data


class Refusal(ValueError):
    """Bad input that a change of some settings can mend."""

    def __init__(self, kind: Concern, sentence: str, *suggestions: Remedy) -> None:
        super().__init__(sentence)
        self.kind, self.sentence, self.suggestions = kind, sentence, suggestions
        self.attempt: Attempt | None = None

    @cached_property
    def warning(self) -> LabWarning:
        """The refusal with the remedies that work. They are tried only now, since most are never read."""
        if self.attempt is None:
            advice = tuple(each for each in self.suggestions if each.value is OWN_CHOICE)
            return LabWarning(self.kind, self.sentence, advice)
        remedies = working_remedies(self.suggestions, self.attempt)
        return LabWarning(self.kind, self.sentence, remedies or (_LAST_RESORT,))

    def __str__(self) -> str:
        return PYTHON_TERMS.warning(self.warning)

    def __reduce__(self) -> tuple[Any, ...]:
        """Send another process the remedies that work, since it cannot be sent the way to try them."""
        return type(self), (self.kind, self.sentence, *self.suggestions), {"warning": self.warning}


class TrappedData(Refusal):
    """Data that are too strong to have a first cone."""


@contextmanager
def remedies_tried_by(attempt: Attempt) -> Iterator[None]:
    """Have any refusal in this block try its suggestions with `attempt`.

    The outermost block decides, because it knows best what the user asked for.
    """
    try:
        yield
    except Refusal as refusal:
        refusal.attempt = attempt
        raise


def _without_needless(changes: dict[str, Any], attempt: Attempt, kept: int) -> dict[str, Any]:
    """Leave out any earlier change that a later one has made unnecessary, except the first `kept`."""
    for name in [*changes][kept:-1]:
        fewer = {other: value for other, value in changes.items() if other != name}
        with suppress(ValueError):
            attempt(fewer)
            changes = fewer
    return changes


def working_remedies(
    suggestions: Sequence[Remedy], attempt: Attempt, *, runs_already: bool = False
) -> tuple[Remedy, ...]:
    """Return the suggestions that work, each with any further changes that it needs.

    The smallest come first. If the problem runs already, a suggestion is advice on a result, and its own
    change is the point of it. It is then kept even though the problem would run without it.
    """
    advice = [each for each in suggestions if each.value is OWN_CHOICE]
    waiting = deque(each.changes for each in suggestions if each.value is not OWN_CHOICE)
    tried: list[dict[str, Any]] = []
    working: list[dict[str, Any]] = []
    while waiting and len(tried) < _MOST_ATTEMPTS and len(working) < _MOST_OFFERED:
        changes = waiting.popleft()
        if changes in tried or any(smaller.keys() <= changes.keys() for smaller in working):
            continue
        tried.append(changes)
        try:
            attempt(changes)
        except Refusal as refusal:
            waiting.extend(
                changes | each.changes for each in refusal.suggestions if each.value is not OWN_CHOICE
            )
        except ValueError:  # a value is out of range, and nothing more is suggested
            continue
        else:
            if (needed := _without_needless(changes, attempt, int(runs_already))) not in working:
                working.append(needed)
    return (
        *(Remedy(*first, also=tuple(rest)) for first, *rest in (each.items() for each in working)),
        *advice,
    )


def with_working_remedies(warning: LabWarning, attempt: Attempt) -> LabWarning:
    """Return a warning with only those of its remedies that work."""
    return replace(warning, remedies=working_remedies(warning.remedies, attempt, runs_already=True))
