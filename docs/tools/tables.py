"""Writes the table in settings.md from the settings' declarations. `make docs` runs it."""

import re
from pathlib import Path

from collapse_lab.solver.model import ANY, SETTINGS, Limit, Part, Setting, names_in

PAGE = Path(__file__).with_name("settings.md")
_TABLE = re.compile(r"^\| Setting \|.*?\n\n", re.MULTILINE | re.DOTALL)
_UNITS = {1: " b", -1: "/b"}  # by the power of length


def _number(value: float, unit: str) -> str:
    """Write a limit as a physicist would, such as 1e4 b."""
    text = f"{value:.0e}" if value and not 0.01 <= abs(value) <= 1000 else f"{value:g}"
    return re.sub(r"e\+?(-?)0?", r"e\1", text) + (unit if value else "")


def _allowed(setting: Setting) -> str:
    """Return what a setting's value may be, in words."""
    limit = setting.relative_limit or setting.type
    if not isinstance(limit, Limit) or limit.whole:
        return limit.allowed
    unit = _UNITS[setting.length_power] if setting.relative_limit else ""
    return "see below" if limit == ANY else f"{_number(limit.low, unit)} to {_number(limit.high, unit)}"


def _row(setting: Setting) -> str:
    return f"| `{setting.name}` | `{setting.default!r}` | {_allowed(setting)} | {setting.help} |\n"


def current_page() -> str:
    """Return the page with its table brought up to date."""
    settings = (SETTINGS[name] for part in Part for name in names_in(part))
    table = "| Setting | Default | Allowed | Meaning |\n|---|---|---|---|\n" + "".join(map(_row, settings))
    return _TABLE.sub(lambda _: f"{table}\n", PAGE.read_text(encoding="utf-8"), count=1)


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
