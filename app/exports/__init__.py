"""Runs as files that work without the server."""

MAX_TITLE_LENGTH = 120


def checked_title(title: str) -> str:
    if len(title) > MAX_TITLE_LENGTH:
        raise ValueError(f"title has {len(title)} characters; the limit is {MAX_TITLE_LENGTH}")
    return " ".join(title.split())
