import itertools
import os
import sys
import threading
import time
from functools import partial

import pytest

from collapse_lab import solver
from collapse_lab.app.answers.cache import Answer, AnswerCache
from collapse_lab.app.answers.main_view import RUN_BYTES
from collapse_lab.app.answers.run import Run
from collapse_lab.app.answers.store import STORE
from collapse_lab.app.server import limits
from collapse_lab.app.server.jobs import Job
from collapse_lab.app.server.pools import Pool
from collapse_lab.solver.common import run_chunk
from tests.support.page import wait_for

ENDLESS = solver.preset(cells=6400, degree=8, t_end=200)


@pytest.fixture
def pool():
    with Pool(1) as executor:
        yield executor


def nobody():
    pass


def started(items, pool, **options):
    job = Job(lambda: items, pool, **options)
    job.listen(nobody)
    return job


def test_a_job_runs_only_while_someone_listens(pool):
    counter = itertools.count(1)
    job = started(counter, pool)
    job.listen(time.time)
    job.leave(nobody)
    assert wait_for(lambda: job.items[4:] and job.items[:5]) == [1, 2, 3, 4, 5] and not job.finished
    job.leave(time.time)
    wait_for(lambda: job.finished)
    assert next(counter) <= len(job.items) + 2 and not job.listen(nobody)


def test_a_heavy_run_shares_one_thread_with_a_light_one_and_can_be_cancelled(pool):
    heavy = started(solver.evolve(ENDLESS, times=[200]), pool)
    light = started(solver.evolve(solver.preset(), times=[5]), pool)
    assert wait_for(lambda: light.items)[0].t == 5 and not heavy.finished
    heavy.leave(nobody)
    wait_for(lambda: heavy.finished)
    assert heavy.failure is None


def test_a_cancelled_sweep_leaves_no_thread(pool):
    def running():
        return any(thread.name.startswith("study-run") for thread in threading.enumerate())

    job = started(solver.sweep(ENDLESS, [0.1, 0.2, 0.3], [1, 2]), pool)
    wait_for(running)
    job.leave(nobody)
    wait_for(lambda: job.finished and not running())


def test_failures_and_the_time_limit_become_messages(pool):
    broken = started((1 / n for n in (1, 0)), pool)
    assert "ZeroDivisionError" in wait_for(lambda: broken.failure).sentence and broken.items == [1]
    greedy = started(solver.evolve(ENDLESS, times=[200]), pool, seconds=0.05)
    assert "limit of 0.05 s" in wait_for(lambda: greedy.failure).sentence


def test_a_stopping_server_is_no_failure(pool):
    stopped = Pool(1)
    stopped.shutdown()
    jobs = [
        started(solver.evolve(ENDLESS), stopped),
        started(solver.sweep(ENDLESS, [0.1], [1], executor=stopped), pool),
    ]
    wait_for(lambda: all(job.finished for job in jobs))
    assert [job.failure for job in jobs] == [None, None]


def test_a_large_run_stays_within_the_history_limit():
    problem = ENDLESS.replace(t_end=0.01)
    run = Answer(Run(problem, 160, max_bytes=RUN_BYTES))
    run.listen(nobody)
    wait_for(lambda: run.finished)
    assert run.result.snapshots[-1].t == problem.t_end and len(run.result.history["t"]) == 161
    assert run.nbytes < limits.HISTORY_BYTES < 50e6


def test_a_run_is_computed_once_in_a_bounded_cache():
    cache = AnswerCache(3e6, STORE)

    def question(amplitude):
        return Run(solver.preset(amplitude=amplitude, cells=20, t_end=1), 160, max_bytes=RUN_BYTES)

    def finished(amplitude):
        run = cache.ask(question(amplitude), nobody)
        wait_for(lambda: run.finished)
        run.leave(nobody)
        return run

    first = finished(0.1)
    assert finished(0.1) is first
    for amplitude in (0.2, 0.3, 0.4, 0.5):
        finished(amplitude)
    assert question(0.5) in cache and question(0.1) not in cache and cache.nbytes < 3e6 + first.nbytes


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a thread has no priority of its own")
def test_a_pools_threads_keep_its_own_priority():
    with Pool(4) as quick, Pool(4, niceness=5, behind=quick) as slow:
        for pool, niceness in ((slow, 5), (quick, 0)):
            jobs = [started((run_chunk(partial(os.nice, 0)) for _ in range(50)), pool) for _ in range(8)]
            wait_for(lambda jobs=jobs: all(job.finished for job in jobs))
            assert {item for job in jobs for item in job.items} == {min(os.nice(0) + niceness, 19)}
