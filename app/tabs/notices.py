"""What a result assumes, and what a lab has found, as HTML."""

import html

from app.widgets.context import Context
from solver import Problem
from solver.assumptions import problem_warnings
from solver.wording import Lines

# The sentences are written for the command line, and the page has controls in place of flags.
_IN_THE_PAGE = {"--columns": "the box Columns", "--field": "“It gives”"}


def warnings_html(context: Context, problem: Problem | None = None) -> str:
    """`problem` is what a lab has made of the visitor's own."""
    paragraphs = []
    for sentence in problem_warnings(problem or context.settings.problem, context.settings.given):
        for flag, control in _IN_THE_PAGE.items():
            sentence = sentence.replace(flag, control)
        tone = "problem" if " cuts the data off" in sentence else "muted"
        paragraphs.append(f'<p class="{tone}">{html.escape(sentence)}</p>')
    return "".join(paragraphs)


def _with_aside(value: str) -> str:
    own, bracket, aside = html.escape(value).partition(" (")
    return own + (f' <span class="muted">({aside}</span>' if bracket else "")


def findings_html(lines: Lines, cost: str) -> str:
    rows = "".join(f"<dt>{html.escape(label)}</dt><dd>{_with_aside(value)}</dd>" for label, value in lines)
    return f'<h2>Findings <span>{cost}</span></h2><dl class="findings">{rows}</dl>'
