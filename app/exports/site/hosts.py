"""The limits of common static hosts, so that a teacher learns of them before a long build."""

import math
from typing import NamedTuple

_MEGABYTES_PER_RUN = 0.3  # in the whole site, with the pictures and the studies that go with the runs
_OTHER_FILES = 3  # the page, Bokeh and the list of files


class _Host(NamedTuple):
    name: str
    megabytes: float = math.inf
    files: float = math.inf


_HOSTS = (
    _Host("GitHub Pages", megabytes=1000),
    _Host("a self-managed GitLab Pages, by default", megabytes=100),
    _Host("Cloudflare Pages by drag and drop", files=1000),
    _Host("Cloudflare Pages with Wrangler", files=20_000),
)


def forecast(runs: int, answers: int) -> list[str]:
    """Return sentences on how large a site will be, and on the hosts that would refuse it."""
    megabytes, files = _MEGABYTES_PER_RUN * runs, answers + _OTHER_FILES
    passed = [f"{host.megabytes:g} MB on {host.name}" for host in _HOSTS if megabytes > host.megabytes]
    passed += [f"{host.files:,} files on {host.name}" for host in _HOSTS if files > host.files]
    sentences = [f"The site will have {files:,} files, in roughly {megabytes:.0f} MB."]
    if passed:
        sentences.append(
            f"That is past the limit of {', and of '.join(passed)}. For such a host, press Ctrl+C and "
            "choose fewer --presets or --lessons."
        )
    return sentences
