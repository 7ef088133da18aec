"""Runs and labs, beside the release."""

import numpy as np

from benchmarks.release import RELEASE, compare, probers

_SINGLE_RUNS = {"example1": 0.45, "shell": 0.003, "charged": 0.003, "star": 0.1}  # with their amplitudes
_PAIRS, _ROUNDS = 24, 4


def over_many_processes() -> None:
    """Print today's time over the release's, as a median over many pairs of processes.

    The same code can be a tenth slower in one process than in the next, so a single pair proves little.
    """
    ratios: dict[str, list[float]] = {name: [] for name in (*_SINGLE_RUNS, "threshold")}
    for _ in range(_PAIRS):
        with probers(cores=1) as both:
            for name, found in ratios.items():
                seconds = []
                for turn in range(_ROUNDS + 1):  # the first loads the kernels, and is left out
                    if name in _SINGLE_RUNS:  # each amplitude is new, so that no cache knows these data
                        work = ("run", name, {"amplitude": _SINGLE_RUNS[name] * (1 - 1e-4 * turn)})
                    else:
                        work = ("threshold", "example3", 8)
                    step = (-1) ** turn  # they take turns to go first
                    seconds.append([probe(*work)[0] for probe in both[::step]][::step])
                released, today = np.min(seconds[1:], axis=0)  # other work can only add time
                found.append(today / released)
    for name, found in ratios.items():
        low, median, high = np.percentile(found, (25, 50, 75))
        print(f"{name}: {median:.3f} times the time of {RELEASE}; quartiles {low:.2f} and {high:.2f}")


def main() -> None:
    over_many_processes()
    with probers(cores=1) as both:
        compare("Example 1, uniform", both, 5, "run", "example1", {})
        for amplitude in (0.003, 0.00224, 0.0022335, 0.00223347):
            compare(
                f"the pulse in open space at A = {amplitude}",
                both,
                3,
                "run",
                "pulse",
                {"open": True, "amplitude": amplitude},
            )
        compare("Example 3's threshold to 12 digits, one core", both, 3, "threshold", "example3", 12)
        for name in ("example1", "example2", "example3"):
            compare(f"{name}, whole experiment, one core", both, 1, "experiment", name)
    with probers(cores=2) as both:
        compare("Example 3's 16 × 16 map, two cores", both, 2, "parameter_map")


if __name__ == "__main__":
    main()
