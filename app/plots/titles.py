"""Titles of videos and printed figures, which have to be drawn with a font of this computer."""

from functools import lru_cache
from typing import NamedTuple

MAX_TITLE_LENGTH = 120
_USUAL_FAMILY = "DejaVu Sans"  # it comes with Matplotlib
_PLACEHOLDER = "□"


class DrawnTitle(NamedTuple):
    """A title, the font that can draw the most of it, and a warning if some of it is lost."""

    text: str
    font: str  # the path of its file
    warning: str | None


def checked_title(title: str) -> str:
    """Return a title on one line, or raise a ValueError if it is too long."""
    if len(title) > MAX_TITLE_LENGTH:
        raise ValueError(f"title has {len(title)} characters; the limit is {MAX_TITLE_LENGTH}")
    return " ".join(title.split())


def _missing(text: str, font: str) -> set[str]:
    from matplotlib.font_manager import get_font  # slow to import

    try:
        known = get_font(font).get_charmap()
    except (OSError, RuntimeError):  # it has been removed since Matplotlib listed it, or is damaged
        known = {}
    return {character for character in text if ord(character) not in known}


@lru_cache(maxsize=8)
def drawn_title(title: str, weight: str = "normal") -> DrawnTitle:
    """Return a title with a font that has all its characters. Failing that, the missing ones become boxes."""
    from matplotlib.font_manager import FontProperties, findfont, findSystemFonts

    text = checked_title(title)
    usual = str(findfont(FontProperties(family=[_USUAL_FAMILY], weight=weight)))
    if not (missing := _missing(text, usual)):
        return DrawnTitle(text, usual, None)
    if font := next((each for each in sorted(findSystemFonts()) if not _missing(text, each)), None):
        return DrawnTitle(text, font, None)
    listed = "".join(dict.fromkeys(each for each in text if each in missing))[:20]
    warning = (
        f"No font on the computer that draws the title has {listed}, so it shows "
        f"{_PLACEHOLDER} in their place. Install a font that has them, such as one of Noto's."
    )
    return DrawnTitle("".join(_PLACEHOLDER if each in missing else each for each in text), usual, warning)
