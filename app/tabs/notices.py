"""What a lab has found, as HTML."""

import html

from solver.common import Lines


def _with_aside(value: str) -> str:
    own, bracket, aside = html.escape(value).partition(" (")
    return own + (f' <span class="muted">({aside}</span>' if bracket else "")


def findings_html(lines: Lines, cost: str) -> str:
    rows = "".join(f"<dt>{html.escape(label)}</dt><dd>{_with_aside(value)}</dd>" for label, value in lines)
    return f'<h2>Findings <span>{cost}</span></h2><dl class="findings">{rows}</dl>'
