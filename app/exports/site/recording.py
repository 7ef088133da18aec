"""What a saved lab plays without Python: a site of what is on its screen."""

import json
import threading

from collapse_lab.solver import Problem, Recording

from ...answers.cache import ANSWERS
from ...answers.main_view import run_of
from ...answers.question import Question
from ...plots.profile_plot import Plot
from ...state.view import View
from .contents import Contents, answer_file
from .document import stored
from .opening import opening_link


def _waited_for(question: Question) -> bytes:
    """Wait for an answer, and return it as a file's content. The lab usually has it already."""
    news = threading.Event()
    answer = ANSWERS.ask(question, news.set)
    try:
        while not answer.finished:
            news.wait()
            news.clear()
    finally:
        answer.leave(news.set)
    return answer_file([*answer.items, answer.draft], answer.failure)


def recorded(problem: Problem, view: View, plots: tuple[Plot, ...], start: Recording | None) -> str:
    """Return what a saved lab plays, as JSON in which there is nothing that HTML would read as markup."""
    contents = Contents(opening=opening_link(view))
    contents.add(problem, view, run=run_of(problem, plots, start))
    for pin in (pin for pin in view.pins if pin != problem):
        contents.add(pin, run=run_of(pin, plots))
    return json.dumps(stored(contents, {each.key: _waited_for(each) for each in contents.questions()}))
