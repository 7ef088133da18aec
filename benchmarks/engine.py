"""The right-hand side and the labs, beside the release."""

from benchmarks.release import compare, probers


def main() -> None:
    with probers(cores=1) as both:
        for degree, cells in ((3, 200), (5, 200), (7, 100), (3, 6400)):
            title = f"right-hand side, k = {degree}, N = {cells}"
            compare(title, both, 60, "right_hand_side", degree, cells, unit="ns")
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
