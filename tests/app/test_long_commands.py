"""Commands that take a while show progress, leave no process behind, and do not crowd the cores."""

import os
import subprocess
import sys
import time

import psutil
import pytest

from collapse_lab.app.cli import sky
from collapse_lab.app.exports.site.hosts import forecast
from tests.support.page import wait_for

_SLEEPING_WORKERS = """
import time
from collapse_lab.app.answers.workers import in_processes
for _ in in_processes(time.sleep, [0, {}, 600, 600]):
    print("working", flush=True)
"""
_BLAS_THREADS = """
from threadpoolctl import threadpool_info
from collapse_lab.app.cli import main
main(["run", "--t-end", "0"])
import scipy.linalg
print({each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"})
"""


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
def test_workers_end_when_their_parent_is_killed():
    with psutil.Popen(
        [sys.executable, "-c", _SLEEPING_WORKERS.format(600)], stdout=subprocess.PIPE
    ) as parent:
        assert parent.stdout.readline() == b"working\n"
        workers = parent.children()
        parent.kill()
    assert workers and wait_for(lambda: not any(map(is_running, workers)))


def test_an_error_does_not_wait_for_the_other_workers():
    line = [sys.executable, "-c", _SLEEPING_WORKERS.format(-1)]
    assert (
        b"sleep length must be non-negative" in subprocess.run(line, capture_output=True, timeout=60).stderr
    )


def test_a_command_keeps_blas_to_one_thread():
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    done = subprocess.run(
        [sys.executable, "-c", _BLAS_THREADS], env=environment, capture_output=True, text=True
    )
    assert done.stdout.splitlines()[-1] == "{1}"


def test_work_of_unknown_length_says_what_it_is(command, monkeypatch):
    trace = sky.trace_sky
    monkeypatch.setattr(sky, "trace_sky", lambda *given, **named: time.sleep(2.5) or trace(*given, **named))
    code, _, progress = command("sky --preset shell --time 1 --angles 0.5")
    assert code == 0 and "Following the light… 00:0" in progress


def test_a_site_names_the_hosts_that_it_is_too_large_for():
    size, limits = forecast(runs=1030, answers=2973)
    assert "2,976 files, in roughly 309 MB" in size
    assert (
        "GitLab" in limits
        and "drag and drop" in limits
        and "GitHub" not in limits
        and "Wrangler" not in limits
    )
    assert len(forecast(runs=100, answers=300)) == 1
