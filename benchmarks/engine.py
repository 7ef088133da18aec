"""The right-hand side and the labs, beside the release."""

import numpy as np

from benchmarks.release import RELEASE, compare, probers

_SIZES = ((3, 200), (5, 200), (7, 100), (3, 6400))


def right_hand_sides() -> None:
    """The same kernel differs by up to a third between processes, so this takes the median of many."""
    times = []
    for _ in range(15):
        with probers(cores=1) as both:
            rounds = [
                [[probe("right_hand_side", *size)[0] for probe in both] for size in _SIZES] for _ in range(5)
            ]
        times.append(np.min(rounds, axis=0))
    for (degree, cells), (old, new) in zip(_SIZES, np.median(times, axis=0), strict=True):
        print(f"k = {degree}, N = {cells}: {RELEASE} {old:.2f} ns, today {new:.2f} ns, ratio {old / new:.2f}")


def main() -> None:
    right_hand_sides()
    with probers(cores=1) as both:
        compare("Example 3's threshold to 12 digits, one core", both, 3, "threshold", "example3", 12)
        compare("Example 1's threshold to 12 digits, one core", both, 3, "threshold", "example1", 12)
        compare("Example 2's whole experiment, one core", both, 1, "experiment", "example2")
    with probers(cores=2) as both:
        for name in ("example1", "example2", "example3"):
            compare(f"{name}, whole experiment, two cores", both, 1, "experiment", name)
        for name in ("example1", "example3"):
            compare(f"{name}, 16 × 16 map, two cores", both, 1, "parameter_map", name)
        compare("convergence against 6400 cells, two cores", both, 1, "convergence", 6400)


if __name__ == "__main__":
    main()
