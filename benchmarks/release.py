"""The released code beside today's, so that every speed is a ratio within one run."""

import io
import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from tests.support.server import ROOT

RELEASE = "e5298d6"
Probe = Callable[..., Any]


def released_tree() -> Path:
    """Kept between runs, and its compiled kernels with it."""
    tree = ROOT / "build" / RELEASE
    if not tree.exists():
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(tree, filter="data")
        # Under its installed names, or Python would find today's package from there.
        (tree / "collapse_lab").symlink_to("app/public")
        (tree / "app" / "public" / "app").symlink_to("..")
    return tree


def trees() -> dict[str, Path]:
    return {RELEASE: released_tree(), "today": ROOT}


@contextmanager
def _prober(tree: Path, cores: int) -> Iterator[Probe]:
    command = [sys.executable, str(Path(__file__).with_name("probes.py")), str(cores)]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:

        def probe(name: str, *arguments: Any) -> Any:
            print(json.dumps([name, *arguments]), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield probe


@contextmanager
def probers(cores: int = 1) -> Iterator[list[Probe]]:
    """For the release and for today, a function that calls those of probes.py in a process of its own."""
    with ExitStack() as stack:
        yield [stack.enter_context(_prober(tree, cores)) for tree in trees().values()]


def compare(title: str, both: list[Probe], rounds: int, name: str, *arguments: Any) -> None:
    """They take turns, so that both meet the same noise. Each shows its best time, and what it found."""
    results = [[probe(name, *arguments) for probe in both] for _ in range(rounds)]
    (old, old_found), (new, new_found) = (min(own) for own in zip(*results, strict=True))
    print(f"{title}: {RELEASE} {old:.3g} s, today {new:.3g} s, ratio {old / new:.2f}", flush=True)
    if new_found:
        print(f"  {RELEASE}: {old_found}\n  today:   {new_found}")
