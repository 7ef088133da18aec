import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from app.live_run import LiveRun
from app.worker import Worker

import solver
from app import host

ENDLESS = solver.preset(cells=6400, degree=8, t_end=200)


@pytest.fixture
def pool():
    with ThreadPoolExecutor(1) as executor:
        yield executor


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return result


def test_a_worker_computes_only_a_little_ahead(pool):
    counter = itertools.count(1)
    worker = Worker(counter, pool, lookahead=3)
    assert [wait_for(worker.take) for _ in range(5)] == [1, 2, 3, 4, 5]
    worker.cancel()
    wait_for(lambda: worker.finished)
    assert next(counter) <= 10


def test_a_heavy_run_shares_one_thread_with_a_light_one_and_can_be_cancelled(pool):
    heavy = Worker(solver.evolve(ENDLESS, times=[200]), pool)
    light = Worker(solver.evolve(solver.preset(), times=[5]), pool)
    assert wait_for(light.take).t == 5 and not heavy.finished
    heavy.cancel()
    wait_for(lambda: heavy.finished)
    assert heavy.failure is None


def test_a_cancelled_sweep_leaves_no_thread(pool):
    worker = Worker(solver.sweep(ENDLESS, [0.1, 0.2, 0.3], [1, 2]), pool)
    wait_for(lambda: any(thread.name.startswith("sweep") for thread in threading.enumerate()))
    worker.cancel()
    wait_for(lambda: worker.finished)
    assert not any(thread.name.startswith("sweep") for thread in threading.enumerate())


def test_failures_and_the_time_limit_become_messages(pool):
    broken = Worker((1 / n for n in (1, 0)), pool)
    assert "ZeroDivisionError" in wait_for(lambda: broken.failure) and broken.take_all() == [1]
    greedy = Worker(solver.evolve(ENDLESS, times=[200]), pool, seconds=0.05)
    assert "limit of 0.05 s" in wait_for(lambda: greedy.failure)


def test_a_stopping_server_is_no_failure(pool):
    stopped = ThreadPoolExecutor()
    stopped.shutdown()
    workers = [
        Worker(solver.evolve(ENDLESS), stopped),
        Worker(solver.sweep(ENDLESS, [0.1], [1], executor=stopped), pool),
    ]
    wait_for(lambda: all(worker.finished for worker in workers))
    assert [worker.failure for worker in workers] == [None, None]


def test_a_large_run_stays_within_the_history_limit(pool):
    problem = ENDLESS.replace(t_end=0.01)
    run = LiveRun(problem, solver.Recording(max_bytes=host.HISTORY_BYTES), pool, 150)
    wait_for(lambda: run.catch_up(problem.t_end) * 0 or run.complete)
    assert run.reached == problem.t_end and len(run.recording.history["t"]) == 151
    assert (
        sum(snapshot.coefficients.nbytes for snapshot in run.recording.snapshots) < host.HISTORY_BYTES < 50e6
    )
