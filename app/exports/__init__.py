"""Runs as files that work without the server."""

from typing import NamedTuple

MAX_TITLE_LENGTH = 120


class Progress(NamedTuple):
    """What an export yields as it goes. The last has the file."""

    done: float
    content: bytes | None = None


def checked_title(title: str) -> str:
    if len(title) > MAX_TITLE_LENGTH:
        raise ValueError(f"title has {len(title)} characters; the limit is {MAX_TITLE_LENGTH}")
    return " ".join(title.split())
