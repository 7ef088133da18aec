"""Keeps the linear algebra libraries (BLAS) to one thread each."""

import os

from threadpoolctl import threadpool_limits

_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def use_one_blas_thread() -> None:
    """Limit BLAS to one thread here and in child processes, unless the user has chosen a number.

    The lab's matrices are small, and it shares its work among the cores by itself. On a busy machine the
    libraries' own threads spend their time waiting for each other, which can make a command ten times slower.
    """
    if not any(name in os.environ for name in (*_VARIABLES, "OMP_NUM_THREADS")):
        os.environ |= dict.fromkeys(_VARIABLES, "1")  # for libraries that are loaded later
        threadpool_limits(1, user_api="blas")
