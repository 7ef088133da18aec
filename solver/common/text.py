"""Numbers and small tables as text."""

import math

Lines = list[tuple[str, str]]


def number(value: float) -> str:
    """Return the shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def measured(value: float, uncertainty: float) -> str:
    """Write a value with its uncertainty, both rounded to the uncertainty's first two digits."""
    places = min(max(1 - math.floor(math.log10(uncertainty)), 0), 15) if uncertainty > 0 else 6
    return f"{value:.{places}f} ± {uncertainty:.{places}f}"


def table_of(lines: Lines) -> str:
    """Write labels and their values in two columns."""
    width = max((len(label) for label, _ in lines), default=0)
    return "\n".join(f"{label:<{width}}  {value}".rstrip() for label, value in lines)


def study_table(findings: Lines, failure: str | None, seconds: float, work: str = "") -> str:
    """Write what a study found, why it stopped, and what it cost."""
    cost = ", ".join(filter(None, [work, f"{seconds:.3g} s"]))
    return table_of([*findings, *([("failure", failure)] if failure else []), ("cost", cost)])


def rounded_up(value: float) -> float:
    """Round a positive number up to two digits."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / unit) * unit:.3g}")


def percent(fraction: float) -> str:
    """Return a share as a percentage, without rounding nearly all up to all."""
    return "over 99.9%" if 0.999 < fraction <= 1 else f"{100 * fraction:.3g}%"
