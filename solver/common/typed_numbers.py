"""Numbers as people type them: with a decimal comma, as a fraction, or with a real minus sign."""

import re

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
# Nobody writes a whole number with a leading zero, so the comma in 0,002 separates nothing.
_SEPARATOR = re.compile(r"[\s;]+|(?<!\b0),|(?<=\.0),|,(?!0\d)")


def _plain(name: str, text: str) -> float:
    if _THOUSANDS.fullmatch(text):
        raise ArithmeticError(
            f"{name} is ambiguous: write {text!r} as {text.replace(',', '.')} or as {text.replace(',', '')}"
        )
    return float(text.replace(",", "."))


def read_number(name: str, text: str) -> float | None:
    """Return the number in a text, or None. One that could be read in two ways raises a ValueError."""
    try:
        first, *divisors = (_plain(name, part.strip()) for part in text.replace("−", "-").split("/", 1))
        return first / divisors[0] if divisors else first
    except (ValueError, ZeroDivisionError):
        return None
    except ArithmeticError as doubt:
        raise ValueError(str(doubt)) from None


def split_list(text: str) -> list[str]:
    """Cut a typed list into its entries."""
    return [part for part in _SEPARATOR.split(text) if part]
