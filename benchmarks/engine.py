"""Runs and labs, beside the release."""

from benchmarks.release import compare, probers


def main() -> None:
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
